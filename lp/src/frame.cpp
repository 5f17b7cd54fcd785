#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include <dodona/lp/frame.hpp>
#include <dodona/lp/tolerances.hpp>

namespace dodona::lp {
namespace {

/// As exact as if it were summed in twice the precision, after Ogita, Rump and Oishi.
double compensated_dot(const Eigen::Ref<const Eigen::VectorXd>& a,
                       const Eigen::Ref<const Eigen::VectorXd>& b, double start = 0) {
  double sum = start;
  double lost = 0;
  for (Eigen::Index i = 0; i < a.size(); ++i) {
    const double product = a(i) * b(i);
    if (product == 0) continue;
    const double before = std::exchange(sum, sum + product);
    const double taken = sum - before;
    lost += std::fma(a(i), b(i), -product) + ((before - (sum - taken)) + (product - taken));
  }
  return std::isfinite(lost) ? sum + lost : sum;
}

}  // namespace

Frame::Frame(std::vector<Interval> box) : box_(std::move(box)), center_(std::ssize(box_)) {
  for (std::size_t i = 0; i < box_.size(); ++i) {
    if (!std::isfinite(box_[i].radius()) || box_[i].low > box_[i].high) {
      throw std::invalid_argument("each side of a box must be finite, with low <= high");
    }
    center_(static_cast<Eigen::Index>(i)) = box_[i].center();
    if (box_[i].radius() > 0) free_.push_back(i);
  }
}

Frame Frame::of(const Polytope& set) {
  Frame frame(set.box);
  if (!set.zonotope) return frame;
  frame.center_ = set.zonotope->center;
  frame.free_.clear();
  frame.generators_ = set.zonotope->generators;
  return frame;
}

Form Frame::form(const Eigen::Ref<const Eigen::VectorXd>& normal, double constant,
                 std::size_t first) const {
  if (normal.size() != center_.size()) {
    throw std::invalid_argument("a normal needs one entry for each coordinate of the box");
  }
  constexpr double relative_rounding = 4 * std::numeric_limits<double>::epsilon();
  const double magnitude = normal.cwiseAbs().dot(center_.cwiseAbs()) + std::abs(constant);
  Form result{{}, first, compensated_dot(normal, center_, constant), relative_rounding * magnitude};
  result.coefficients.reserve(columns());
  for (Eigen::Index j = 0; generators_ && j < generators_->cols(); ++j) {
    const auto generator = generators_->col(j);
    result.coefficients.push_back(compensated_dot(normal, generator));
    result.rounding += relative_rounding * normal.cwiseAbs().dot(generator.cwiseAbs());
  }
  for (const std::size_t i : free_) {
    result.coefficients.push_back(normal(static_cast<Eigen::Index>(i)) * box_[i].radius());
  }
  return result;
}

Condition Frame::inside(Conditions& table, const Polytope& set, std::size_t first) const {
  std::vector<Condition> cuts;
  cuts.reserve(set.cuts.size());
  for (const auto& [normal, bound] : set.cuts) {
    // In a narrow box a cut's rounding is a large share of its range, and must lose no point.
    Form cut = form(normal, -bound, first);
    cut.constant -= cut.rounding;
    cuts.push_back(table.at_most_zero(cut, tolerance::default_epsilon, Boundary::firm));
  }
  return table.all(std::move(cuts));
}

Eigen::VectorXd Frame::unscale(std::span<const double> point, std::size_t first) const {
  Eigen::VectorXd result = center_;
  for (std::size_t column = 0; column < columns() && first + column < point.size(); ++column) {
    if (generators_) {
      result += generators_->col(static_cast<Eigen::Index>(column)) *
                std::clamp(point[first + column], -1.0, 1.0);
      continue;
    }
    const Interval side = box_[free_[column]];
    result(static_cast<Eigen::Index>(free_[column])) =
        std::clamp(side.center() + side.radius() * point[first + column], side.low, side.high);
  }
  return result;
}

Eigen::MatrixXd Frame::generators() const {
  if (generators_) return *generators_;
  Eigen::MatrixXd result = Eigen::MatrixXd::Zero(center_.size(), std::ssize(free_));
  Eigen::Index column = 0;
  for (const std::size_t i : free_) {
    result(static_cast<Eigen::Index>(i), column++) = box_[i].radius();
  }
  return result;
}

double negation_gap(double epsilon, double radius, double true_radius) {
  // On a flat set the true radius can be 0, and the two sides must still not meet.
  return std::clamp(epsilon * true_radius / radius, std::min(epsilon, tolerance::finest_epsilon),
                    epsilon);
}

}  // namespace dodona::lp
