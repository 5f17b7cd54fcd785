#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <limits>
#include <utility>

#include <dodona/core/detail/hash.hpp>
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
  double total = 0;
  for (const Breakpoint& point : points) total += 2 * point.gain;
  if (total < excess) return points.end();  // Often so, and a search would take longest then.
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

std::span<const double> Tableau::Workspace::irregular_costs(std::size_t columns) {
  std::size_t known = costs.size();
  if (known < columns) costs.resize(columns);
  for (; known < costs.size(); ++known) costs[known] = dodona::detail::scatter(known) - 1;
  return std::span(costs).first(columns);
}

void Tableau::reset(std::span<const double> objective) {
  columns_ = objective.size();
  basics_.clear();
  lines_.clear();
  keep_rows(0);
  std::ranges::copy(objective, costs().begin());
  std::ranges::transform(objective, values().begin(),
                         [](double cost) { return cost > 0 ? -1.0 : 1.0; });
  std::ranges::copy(values(), line(point_line).begin());
}

void Tableau::adopt(std::span<const double> point) {
  columns_ = point.size();
  basics_.clear();
  lines_.assign(stride(), 0);
  std::ranges::transform(point, lines_.begin(), [](double value) {
    return std::isnan(value) ? 0 : std::clamp(value, -1.0, 1.0);
  });
}

std::size_t Tableau::basic_in(std::size_t slot) const {
  std::size_t basic = 0;
  while (basic < basics_.size() && basics_[basic].column != slot) ++basic;
  return basic;
}

/// Writes the cut's left side in terms of the slots.
void Tableau::express(const Cut& cut, AlignedVector& row) {
  row.assign(stride(), 0);
  add_scaled(std::span(row).subspan(cut.row.first), cut.row.sign, cut.row.normal);
  row[columns_ - 1] += cut.last;
  std::array<double, most_tight_rows> factors;  // NOLINT(*-member-init): hot, and set before use
  for (std::size_t i = 0; i < basics_.size(); ++i) {
    factors[i] = std::exchange(row[basics_[i].column], 0.0);
  }
  for (std::size_t i = 0; i < basics_.size(); ++i) add_scaled(row, factors[i], row_of(i));
}

/// The columns at a bound that a step shorter than `longest` can pass. They are few of all.
std::span<Breakpoint> Tableau::breakpoints(double sign, double longest, Workspace& space) {
  space.marks.resize((stride() + marks_a_word - 1) / marks_a_word);
  space.breakpoints.resize(stride());
  mark_breakpoints(space.row, sign, values(), costs(), least_pivot, longest, space.marks);
  for (const Basic& basic : basics_)
    space.marks[basic.column / marks_a_word] &=
        ~(std::uint64_t{1} << (basic.column % marks_a_word));
  std::size_t count = 0;
  for (std::size_t word = 0; word < space.marks.size(); ++word) {
    for (std::uint64_t left = space.marks[word]; left != 0; left &= left - 1) {
      const std::size_t slot =
          word * marks_a_word + static_cast<std::size_t>(std::countr_zero(left));
      const double gain = sign * space.row[slot] * values()[slot];
      space.breakpoints[count++] = {std::abs(costs()[slot]) / gain, gain, slot};
    }
  }
  return std::span(space.breakpoints).first(count);
}

/// Chooses the slot that enters when sign * space.row must fall by `excess`, and flips the columns
/// passed on the way. With no such slot the tight rows' multipliers join space.ray.
std::size_t Tableau::ratio_test(double sign, double excess, Workspace& space) {
  // A tight row can slacken without end, so no step passes one.
  std::size_t entering = no_slot;
  double longest = std::numeric_limits<double>::infinity();
  for (const Basic& basic : basics_) {
    const double gain = sign * space.row[basic.column];
    if (gain > least_pivot && std::abs(costs()[basic.column]) < longest * gain) {
      longest = std::abs(costs()[basic.column]) / gain;
      entering = basic.column;
    }
  }
  const std::span<Breakpoint> points = breakpoints(sign, longest, space);
  const auto crossing = find_crossing(points, excess);
  if (crossing != points.end()) entering = crossing->slot;
  for (auto at = points.begin(); at != crossing; ++at) values()[at->slot] = -values()[at->slot];
  if (entering == no_slot) {
    for (const Basic& basic : basics_) {
      space.ray.push_back({basic.tag, -sign * space.row[basic.column]});
    }
  }
  return entering;
}

/// Puts the quantity `row` into `slot`, and appends the slot's old occupant as a last row.
void Tableau::pivot(std::size_t slot, std::span<const double> row) {
  keep_rows(basics_.size() + 1);
  row_of(basics_.size())[slot] = 1;
  const auto eliminate = [&](std::span<double> target) {
    const double factor = target[slot] / row[slot];
    add_scaled(target, -factor, row);
    target[slot] = factor;
  };
  for (std::size_t i = 0; i <= basics_.size(); ++i) eliminate(row_of(i));
  eliminate(costs());
}

Tableau::Status Tableau::enforce(const Cut& cut, Workspace& space) {
  if (--space.pivots_left < 0 || basics_.size() == most_tight_rows ||
      (basics_.size() + 1) * columns_ > most_entries) {
    return Status::gave_up;
  }
  express(cut, space.row);
  space.ray.assign(1, {cut.tag, 1.0});
  const std::size_t slot = ratio_test(1, dot(space.row, values()) - cut.target, space);
  if (slot == no_slot) return Status::infeasible;

  pivot(slot, space.row);
  values()[slot] = cut.target;
  if (const std::size_t held = basic_in(slot); held < basics_.size()) {
    basics_[held].tag = cut.tag;
  } else {
    basics_.push_back({slot, cut.tag});
  }
  keep_rows(basics_.size());
  return restore_box(space);
}

Tableau::Status Tableau::restore_box(Workspace& space) {
  std::array<double, most_tight_rows> found;  // NOLINT(*-member-init): hot, and set before use
  while (true) {
    std::size_t worst = no_slot;
    double farthest = 1 + tolerance::solver / 2;
    double sign = 0;
    for (std::size_t i = 0; i < basics_.size(); ++i) {
      const double value = found[i] = dot(row_of(i), values());
      if (!std::isfinite(value)) return Status::gave_up;
      if (std::abs(value) > farthest) {
        worst = i;
        farthest = std::abs(value);
        sign = value > 0 ? 1 : -1;
      }
    }
    if (worst == no_slot) {
      std::ranges::copy(values(), line(point_line).begin());
      for (std::size_t i = 0; i < basics_.size(); ++i)
        line(point_line)[basics_[i].column] = std::clamp(found[i], -1.0, 1.0);
      return Status::satisfied;
    }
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
  values()[slot] = bound;
  std::swap(values()[slot], values()[left.column]);
  std::swap(costs()[slot], costs()[left.column]);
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
  keep_rows(basics_.size());
}

std::vector<Tableau::Multiplier> Tableau::duals() const {
  std::vector<Multiplier> result;
  result.reserve(basics_.size());
  for (const Basic& basic : basics_)
    result.push_back({basic.tag, -lines_[costs_line * stride() + basic.column]});
  return result;
}

}  // namespace dodona::lp::detail
