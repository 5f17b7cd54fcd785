#include "margin.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <dodona/core/detail/hash.hpp>
#include <dodona/lp/tolerances.hpp>

#include "kernels.hpp"
#include "solver.hpp"

namespace dodona::lp::detail {
namespace {

/// The LP, with s mapped onto one more column of the unit box.
class MarginProblem final : private Question {
public:
  MarginProblem(std::span<const WeightedRow> rows, Interval range) : rows_(rows), range_(range) {
    for (const auto& [row, weight] : rows) {
      dimension_ = std::max(dimension_, row.end());
      heaviest_ = std::max(heaviest_, weight);
    }
  }

  std::optional<Margin> solve(Backend backend) {
    constexpr int pivots = 1000;  // Many more than a cold start takes.
    // The other columns' costs only break ties, and move the optimum by less than a tolerance.
    std::vector<double> costs(dimension_ + 1);
    for (std::size_t j = 0; j < dimension_; ++j) {
      costs[j] = dodona::detail::scatter(j) * tolerance::decision / static_cast<double>(dimension_);
    }
    costs.back() = -std::max(range_.radius() * heaviest_, tolerance::decision);
    Tableau tableau;
    tableau.reset(costs);
    Work uncounted;
    Solver(backend, uncounted, {}, Solver::Objective::last_column).solve(*this, tableau, pivots);
    return std::move(best_);
  }

private:
  [[nodiscard]] Cut cut(std::size_t i) const {
    const auto& [row, weight] = rows_[i];
    return {row, row.bound - weight * range_.center(), static_cast<std::uint32_t>(i),
            weight * range_.radius()};
  }

  [[nodiscard]] std::vector<Cut> cuts() const override {
    std::vector<Cut> all;
    while (all.size() < rows_.size()) all.push_back(cut(all.size()));
    return all;
  }

  /// Only a clear miss counts, since checked() lets each row give a little.
  bool is_refuted_by(Multipliers ray) override {
    std::vector<double> sum(dimension_ + 1);
    double bound = 0;
    for (const auto [tag, value] : ray) {
      const Cut one = cut(tag);
      if (!(value >= 0)) return false;
      add_scaled(std::span(sum).subspan(one.row.first), value * one.row.sign, one.row.normal);
      sum.back() += value * one.last;
      bound += value * (one.target + 2 * tolerance::decision * (1 + one.last));
    }
    return -sum_of_magnitudes(sum) > bound;
  }

  bool is_optimum(std::span<const double> point, Multipliers duals) override {
    std::vector<double> multipliers(rows_.size());
    for (const auto [tag, value] : duals) multipliers[tag] = std::max(value, 0.0);
    std::optional<Margin> next = checked(point, std::move(multipliers));
    if (next && (!best_ || next->proved || next->value > best_->value)) best_ = std::move(next);
    return best_ && best_->proved;
  }

  /// Looks among the rows that were violated before, and through all only when those are met.
  std::optional<Cut> most_violated(std::span<const double> point) override {
    constexpr std::size_t most_added = 16;
    const double s = range_.center() + range_.radius() * point.back();
    std::vector<std::pair<double, std::size_t>> violated;
    const auto look_at = [&](std::size_t i) {
      const double slack = rows_[i].row.slack(point) - rows_[i].weight * s;
      if (slack < -tolerance::solver) violated.emplace_back(slack, i);
    };
    for (const std::size_t i : suspects_) look_at(i);
    if (!violated.empty()) return cut(std::ranges::min(violated).second);
    for (std::size_t i = 0; i < rows_.size(); ++i) look_at(i);
    if (violated.empty()) return std::nullopt;
    // Neighbouring rows are nearly parallel, so a spread of them says more than the worst few.
    for (std::size_t i = 0; i < violated.size(); i += violated.size() / most_added + 1)
      suspects_.push_back(violated[i].second);
    return cut(suspects_.emplace_back(std::ranges::min(violated).second));
  }

  [[nodiscard]] std::optional<Margin> checked(std::span<const double> point,
                                              std::vector<double> multipliers) const {
    Margin margin{Point(point.begin(), point.end() - 1), range_.high, std::move(multipliers)};
    for (double& value : margin.point) value = std::clamp(value, -1.0, 1.0);
    std::vector<double> sum(dimension_);
    double bound = 0;
    double weights = 0;
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      const auto& [row, weight] = rows_[i];
      const double slack = row.slack(margin.point);
      if (weight > tolerance::decision * heaviest_) {
        margin.value = std::min(margin.value, slack / weight);
      } else if (!(slack >= -tolerance::decision)) {
        return std::nullopt;
      }
      const double y = margin.multipliers[i];
      if (y != 0) add_scaled(std::span(sum).subspan(row.first), y * row.sign, row.normal);
      bound += y * row.bound;
      weights += y * weight;
    }
    const double limit = weights > 0
                             ? std::min(range_.high, (bound + sum_of_magnitudes(sum)) / weights)
                             : range_.high;
    margin.proved = (limit - margin.value) * heaviest_ <=
                    tolerance::optimality * (1 + std::abs(margin.value - range_.low) * heaviest_);
    return margin;
  }

  std::span<const WeightedRow> rows_;
  Interval range_;
  std::size_t dimension_ = 0;
  double heaviest_ = 0;
  std::vector<std::size_t> suspects_;
  std::optional<Margin> best_;
};

}  // namespace

std::optional<Margin> maximize_margin(std::span<const WeightedRow> rows, Interval range,
                                      Backend backend) {
  if (rows.empty()) return Margin{{}, range.high, {}, true};
  return MarginProblem(rows, range).solve(backend);
}

}  // namespace dodona::lp::detail
