#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include <dodona/core/detail/hash.hpp>
#include <dodona/core/stopped.hpp>
#include <dodona/lp/detail/aligned.hpp>
#include <dodona/lp/tolerances.hpp>

#include "../kernels.hpp"
#include "ranged_lp.hpp"

namespace dodona::lp::detail {
namespace {

/// The quantities are the columns and then the rows. As many as there are rows are basic, and the
/// tableau gives each of those in terms of the rest, which sit in slots.
class DenseLp final : public RangedLp {
public:
  DenseLp(std::span<const Inequality> rows, std::size_t columns, Work& work, std::stop_token stop)
      : work_(work),
        stop_(std::move(stop)),
        rows_(rows),
        columns_(columns),
        width_(padded(columns)),
        bounds_(columns + rows.size(), {-1, 1}) {
    DenseLp::restart();
  }

  void restart() override {
    tableau_.assign(rows_.size() * width_, 0);
    for (std::size_t i = 0; i < rows_.size(); ++i)
      std::ranges::copy(rows_[i].normal, line(i).subspan(rows_[i].first).begin());
    slots_.resize(columns_);
    basics_.resize(rows_.size());
    std::iota(slots_.begin(), slots_.end(), 0);
    std::iota(basics_.begin(), basics_.end(), columns_);
    for (auto* by_slot : {&values_, &costs_, &lows_, &highs_, &gains_, &ratios_})
      by_slot->assign(width_, 0);
    results_.resize(rows_.size());
    rooms_.resize(rows_.size());
  }

  Status solve(std::span<const Interval> bounds) override {
    ++work_.by_screen;
    std::ranges::copy(bounds, bounds_.begin() + static_cast<std::ptrdiff_t>(columns_));
    // There is no objective, so any costs will do for which this basis is dual feasible. Irregular
    // ones keep the pivots from cycling.
    for (std::size_t j = 0; j < columns_; ++j) {
      const Interval side = bounds_[slots_[j]];
      lows_[j] = side.low;
      highs_[j] = side.high;
      values_[j] = std::clamp(values_[j], side.low, side.high);
      costs_[j] = dodona::detail::scatter(j) * (values_[j] == side.low    ? 1
                                                : values_[j] == side.high ? -1
                                                                          : 0);
    }
    multiply(tableau_, values_, results_);
    for (std::size_t left = 100 + 4 * rows_.size(); left > 0; --left) {
      Stopped::throw_if(stop_);
      const auto [leaving, excess] = most_violated();
      if (excess == 0) return finish();
      const std::size_t slot = ratio_test(line(leaving), excess);
      if (slot == columns_) return refute(leaving, excess);
      const Interval side = bounds_[basics_[leaving]];
      const double bound = excess > 0 ? side.high : side.low;
      move(slot, values_[slot] + (bound - results_[leaving]) / line(leaving)[slot]);
      results_[leaving] = std::exchange(values_[slot], bound);
      lows_[slot] = side.low;
      highs_[slot] = side.high;
      exchange(tableau_, costs_, leaving, slot);
      std::swap(basics_[leaving], slots_[slot]);
    }
    return Status::gave_up;
  }

private:
  /// Smaller entries are rounding noise, and dividing by one would wreck the tableau.
  static constexpr double smallest_pivot = 1e-11;

  std::span<double> line(std::size_t i) { return std::span(tableau_).subspan(i * width_, width_); }

  void move(std::size_t slot, double value) {
    const double change = value - std::exchange(values_[slot], value);
    for (std::size_t i = 0; i < results_.size(); ++i)
      results_[i] += change * tableau_[i * width_ + slot];
  }

  /// A basic quantity, and how far it lies above its bounds; below 0 if it lies under them.
  std::pair<std::size_t, double> most_violated() {
    for (std::size_t i = 0; i < basics_.size(); ++i) {
      const Interval side = bounds_[basics_[i]];
      rooms_[i] = std::min(side.high - results_[i], results_[i] - side.low);
    }
    const std::size_t worst = rooms_.empty() ? 0 : position_of_least(rooms_);
    if (rooms_.empty() || rooms_[worst] >= -tolerance::solver) return {0, 0};
    return {worst, results_[worst] > bounds_[basics_[worst]].high ? -rooms_[worst] : rooms_[worst]};
  }

  /// The slot that enters, or `columns_` if none can. Those passed on the way go to their other
  /// bound.
  std::size_t ratio_test(std::span<const double> row, double excess) {
    const double sign = excess > 0 ? 1 : -1;
    price_ranged(row, sign, {values_, lows_, highs_}, costs_, smallest_pivot, gains_, ratios_);
    for (double left = std::abs(excess);;) {
      const std::size_t slot = position_of_least(ratios_);
      if (ratios_[slot] == std::numeric_limits<double>::infinity()) return columns_;
      const double target = sign * row[slot] > 0 ? lows_[slot] : highs_[slot];
      left -= gains_[slot];
      if (left <= 0 || std::abs(target) == unbounded.high) return slot;
      move(slot, target);
      ratios_[slot] = std::numeric_limits<double>::infinity();
    }
  }

  Status finish() {
    point.resize(columns_);
    for (std::size_t j = 0; j < columns_; ++j) {
      if (slots_[j] < columns_) point[slots_[j]] = values_[j];
    }
    for (std::size_t i = 0; i < basics_.size(); ++i) {
      if (basics_[i] < columns_) point[basics_[i]] = std::clamp(results_[i], -1.0, 1.0);
    }
    return Status::feasible;
  }

  Status refute(std::size_t leaving, double excess) {
    const double sign = excess > 0 ? 1 : -1;
    ray.assign(rows_.size(), 0);
    if (basics_[leaving] >= columns_) ray[basics_[leaving] - columns_] = sign;
    for (std::size_t j = 0; j < columns_; ++j) {
      const double entry = line(leaving)[j];
      if (slots_[j] >= columns_ && std::abs(entry) > smallest_pivot)
        ray[slots_[j] - columns_] = -sign * entry;
    }
    return Status::infeasible;
  }

  Work& work_;
  std::stop_token stop_;
  std::span<const Inequality> rows_;
  std::size_t columns_;
  std::size_t width_;             ///< Padded to whole vector registers.
  std::vector<Interval> bounds_;  ///< By quantity.
  std::vector<std::size_t> slots_;
  std::vector<std::size_t> basics_;
  /// A pivot takes twice as long if its vector stores straddle cache lines.
  AlignedVector tableau_;
  std::vector<double> values_;   ///< By slot.
  std::vector<double> costs_;    ///< Reduced, by slot.
  std::vector<double> results_;  ///< The values of the basic quantities.
  std::vector<double> rooms_;    ///< How far inside their bounds they lie.
  std::vector<double> lows_;     ///< By slot, as are the rest.
  std::vector<double> highs_;
  std::vector<double> gains_;
  std::vector<double> ratios_;
};

}  // namespace

std::unique_ptr<RangedLp> dense_lp(std::span<const Inequality> rows, std::size_t columns,
                                   Work& work, std::stop_token stop) {
  return std::make_unique<DenseLp>(rows, columns, work, std::move(stop));
}

}  // namespace dodona::lp::detail
