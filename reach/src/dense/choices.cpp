#include "choices.hpp"

#include <algorithm>
#include <utility>

#include "../flow/flow.hpp"
#include "../numbers/effort.hpp"

namespace dodona::reach::detail::choice {
namespace {

/// Positions in `keys`, by rising key.
template <class Position>
std::vector<Position> ranking(const std::vector<double>& keys, Position first) {
  std::vector<std::pair<double, std::size_t>> pairs;
  pairs.reserve(keys.size());
  for (const double key : keys) pairs.emplace_back(std::isnan(key) ? 0 : key, pairs.size());
  std::ranges::sort(pairs);
  std::vector<Position> positions;
  positions.reserve(keys.size());
  for (const auto& [key, at] : pairs) positions.push_back(first + static_cast<Position>(at));
  return positions;
}

}  // namespace

double longest_step(const Sparse& a, double end) {
  constexpr double least_steps = 256;  // Over the whole time, however slow the dynamics are.
  const double rate = rate_of(a);
  if (!std::isfinite(rate)) throw OutOfReach("the dynamics overflow");
  double step = end / least_steps;
  while (step * rate > 1) step /= 2;
  return step;
}

Eigen::Index most_generators(Eigen::Index coordinates, Eigen::Index kept, bool inputs_vary) {
  constexpr Eigen::Index ample = 60;        // More no longer tighten a bound.
  constexpr Eigen::Index for_inputs = 400;  // Each step's input has its own direction.
  return kept + std::max(std::min(ample, 5 * coordinates), 2 * coordinates) +
         (inputs_vary ? for_inputs : 0);
}

std::vector<Eigen::Index> by_loss_in_a_box(const Generators& generators, Eigen::Index kept) {
  const Eigen::VectorXd radii = generators.cwiseAbs().rowwise().sum();
  const Eigen::VectorXd units = (radii.array() > 0).select(radii.cwiseInverse(), 0);
  std::vector<double> gains;
  for (Eigen::Index j = kept; j < generators.cols(); ++j) {
    const Eigen::VectorXd scaled = generators.col(j).cwiseAbs().cwiseProduct(units);
    gains.push_back(scaled.maxCoeff() - scaled.sum());
  }
  return ranking(gains, kept);
}

std::vector<std::size_t> narrowest_first(
    const Region& region, const std::function<lp::Interval(const Eigen::RowVectorXd&)>& range_on) {
  std::vector<double> shares;
  for (const Slab& slab : region.slabs) {
    const lp::Interval range = range_on(slab.row);
    const double left = std::min(range.high, slab.side.high) - std::max(range.low, slab.side.low);
    shares.push_back(range.radius() > 0 ? left / range.radius() : 2);
  }
  return ranking(shares, std::size_t{0});
}

std::optional<Projection> projection(const Generators& generators, const Eigen::RowVectorXd& row,
                                     double radius, std::optional<Eigen::Index> along) {
  constexpr double brisk = 0.2;          // The flow's share of the row's range.
  constexpr double worth_by_flow = 0.9;  // The slab's share of it.
  constexpr double worth_otherwise = 0.25;
  const Eigen::VectorXd values = generators.transpose() * row.transpose();
  const double whole = values.lpNorm<1>();
  if (along && !(std::abs(values(*along)) > brisk * whole)) along.reset();
  if (!(radius < (along ? worth_by_flow : worth_otherwise) * whole)) return std::nullopt;
  Projection found{
      along ? Eigen::VectorXd(generators.col(*along) / values(*along))
            : Eigen::VectorXd(Eigen::VectorXd(generators * values) / values.squaredNorm()),
      along};
  return found.direction.allFinite() ? std::optional(std::move(found)) : std::nullopt;
}

}  // namespace dodona::reach::detail::choice
