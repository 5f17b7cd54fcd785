#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>

#include <dodona/lp/detail/tableau.hpp>
#include <dodona/lp/tolerances.hpp>

#include "kernels.hpp"

namespace dodona::lp::detail {
namespace {

using Breakpoint = Tableau::Workspace::Breakpoint;

/// Smaller entries are rounding noise, and dividing by one would wreck the tableau.
constexpr double least_pivot = 1e-12;
/// Beyond these a dense copy for each node costs more than Clp's sparse factorisation.
constexpr std::size_t most_tight_rows = 128;
constexpr std::size_t most_entries = std::size_t{1} << 20U;

/// The long step: columns are sent to their other bound by rising ratio, each taking twice its gain
/// off `excess`, until one would overshoot. Returns that one, or the end, with those before it in
/// front. A weighted quickselect finds it in linear time.
std::span<Breakpoint>::iterator find_crossing(std::span<Breakpoint> points, double excess) {
  auto low = points.begin();
  auto high = points.end();
  while (low != high) {
    std::iter_swap(low + (high - low) / 2, high - 1);
    const double threshold = (high - 1)->ratio;
    auto middle = low;
    double gained = 0;
    for (auto at = low; at != high - 1; ++at) {
      const Breakpoint point = *at;
      const bool before = point.ratio < threshold;
      *at = *middle;
      *middle = point;
      gained += 2 * point.gain * static_cast<double>(before);
      middle += static_cast<int>(before);
    }
    std::iter_swap(middle, high - 1);
    if (gained >= excess) {
      high = middle;
    } else if (gained + 2 * middle->gain >= excess) {
      return middle;
    } else {
      excess -= gained + 2 * middle->gain;
      low = middle + 1;
    }
  }
  return low;
}

}  // namespace

void Tableau::reset(std::span<const double> costs) {
  costs_.assign(costs.begin(), costs.end());
  values_.resize(width());
  for (std::size_t j = 0; j < width(); ++j) values_[j] = costs[j] > 0 ? -1 : 1;
  point_ = values_;
  basics_.clear();
  rows_.clear();
}

void Tableau::adopt(std::span<const double> point) {
  reset({});
  for (const double value : point) {
    point_.push_back(std::isnan(value) ? 0 : std::clamp(value, -1.0, 1.0));
  }
}

std::size_t Tableau::basic_in(std::size_t slot) const {
  std::size_t basic = 0;
  while (basic < basics_.size() && basics_[basic].column != slot) ++basic;
  return basic;
}

/// Writes the cut's left side in terms of the slots.
void Tableau::express(const Cut& cut, std::vector<double>& row) {
  row.clear();
  row.resize(width());
  add_scaled(std::span(row).subspan(cut.row.first), cut.row.sign, cut.row.normal);
  row.back() += cut.last;
  std::array<double, most_tight_rows> factors;  // NOLINT(*-member-init): hot, and set before use
  for (std::size_t i = 0; i < basics_.size(); ++i) {
    factors[i] = std::exchange(row[basics_[i].column], 0.0);
  }
  for (std::size_t i = 0; i < basics_.size(); ++i) add_scaled(row, factors[i], row_of(i));
}

/// Chooses the slot that enters when sign * space.row must fall by `excess`, and flips the columns
/// passed on the way. With no such slot the tight rows' multipliers join space.ray.
std::size_t Tableau::ratio_test(double sign, double excess, Workspace& space) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  space.gains.resize(width());
  space.ratios.resize(width());
  space.breakpoints.resize(width());
  price(space.row, sign, values_, costs_, least_pivot, space.gains, space.ratios);

  // A tight row can slacken without end, so no step passes one.
  std::size_t entering = no_slot;
  double longest = infinity;
  for (const Basic& basic : basics_) {
    space.ratios[basic.column] = infinity;
    const double gain = sign * space.row[basic.column];
    if (gain > least_pivot && std::abs(costs_[basic.column]) < longest * gain) {
      longest = std::abs(costs_[basic.column]) / gain;
      entering = basic.column;
    }
  }
  std::size_t count = 0;
  for (std::size_t j = 0; j < width(); ++j) {
    space.breakpoints[count] = {space.ratios[j], space.gains[j], j};
    count += static_cast<std::size_t>(space.ratios[j] < longest);
  }

  const auto points = std::span(space.breakpoints).first(count);
  const auto crossing = find_crossing(points, excess);
  if (crossing != points.end()) entering = crossing->slot;
  for (auto at = points.begin(); at != crossing; ++at) values_[at->slot] = -values_[at->slot];
  if (entering == no_slot) {
    for (const Basic& basic : basics_) {
      space.ray.push_back({basic.tag, -sign * space.row[basic.column]});
    }
  }
  return entering;
}

/// Puts the quantity `row` into `slot`, and appends the slot's old occupant as a last row.
void Tableau::pivot(std::size_t slot, std::span<const double> row) {
  rows_.resize(rows_.size() + width());
  row_of(basics_.size())[slot] = 1;
  const auto eliminate = [&](std::span<double> target) {
    const double factor = target[slot] / row[slot];
    add_scaled(target, -factor, row);
    target[slot] = factor;
  };
  for (std::size_t i = 0; i <= basics_.size(); ++i) eliminate(row_of(i));
  eliminate(costs_);
}

Tableau::Status Tableau::enforce(const Cut& cut, Workspace& space) {
  if (--space.pivots_left < 0 || basics_.size() == most_tight_rows ||
      rows_.size() + width() > most_entries) {
    return Status::gave_up;
  }
  express(cut, space.row);
  space.ray.assign(1, {cut.tag, 1.0});
  const std::size_t slot = ratio_test(1, dot(space.row, values_) - cut.target, space);
  if (slot == no_slot) return Status::infeasible;

  pivot(slot, space.row);
  values_[slot] = cut.target;
  if (const std::size_t held = basic_in(slot); held < basics_.size()) {
    basics_[held].tag = cut.tag;
  } else {
    basics_.push_back({slot, cut.tag});
  }
  rows_.resize(basics_.size() * width());
  return restore_box(space);
}

Tableau::Status Tableau::restore_box(Workspace& space) {
  while (true) {
    point_ = values_;
    std::size_t worst = no_slot;
    double farthest = 1 + tolerance::solver / 2;
    double sign = 0;
    for (std::size_t i = 0; i < basics_.size(); ++i) {
      const double value = dot(row_of(i), values_);
      if (!std::isfinite(value)) return Status::gave_up;
      point_[basics_[i].column] = std::clamp(value, -1.0, 1.0);
      if (std::abs(value) > farthest) {
        worst = i;
        farthest = std::abs(value);
        sign = value > 0 ? 1 : -1;
      }
    }
    if (worst == no_slot) return Status::satisfied;
    if (--space.pivots_left < 0) return Status::gave_up;

    space.row.assign(row_of(worst).begin(), row_of(worst).end());
    space.ray.clear();
    const std::size_t slot = ratio_test(sign, farthest - 1, space);
    if (slot == no_slot) return Status::infeasible;
    pivot(slot, space.row);
    retire(worst, slot, sign);
  }
}

/// After a pivot has put a basic column into `slot`, at `bound`: moves it home to its own slot.
void Tableau::retire(std::size_t leaving, std::size_t slot, double bound) {
  const Basic left = basics_[leaving];
  values_[slot] = bound;
  std::swap(values_[slot], values_[left.column]);
  std::swap(costs_[slot], costs_[left.column]);
  for (std::size_t i = 0; i <= basics_.size(); ++i) {
    std::swap(row_of(i)[slot], row_of(i)[left.column]);
  }
  if (const std::size_t held = basic_in(slot); held < basics_.size()) {
    basics_[held].tag = left.tag;
  } else {
    basics_.push_back({slot, left.tag});
  }
  const std::size_t last = basics_.size() - 1;
  if (leaving != last) std::ranges::copy(row_of(last), row_of(leaving).begin());
  basics_[leaving] = basics_[last];
  basics_.pop_back();
  rows_.resize(basics_.size() * width());
}

std::vector<Tableau::Multiplier> Tableau::duals() const {
  std::vector<Multiplier> result;
  result.reserve(basics_.size());
  for (const Basic& basic : basics_) result.push_back({basic.tag, -costs_[basic.column]});
  return result;
}

}  // namespace dodona::lp::detail
