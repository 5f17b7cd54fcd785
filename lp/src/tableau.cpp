#include <algorithm>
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
constexpr double least_pivot = 1e-11;
/// Beyond these a dense copy for each node costs more than Clp's sparse factorisation.
constexpr std::size_t most_tight_rows = 128;
constexpr std::size_t most_entries = std::size_t{1} << 20U;

/// What a pivot costs besides the exchange, as measured.
constexpr std::size_t operations_a_pivot = 1'000;
constexpr std::size_t lines_for_a_ratio_test = 24;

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

void Tableau::reset(std::span<const double> objective, std::span<const Inequality> resident) {
  columns_ = objective.size();
  resident_ = !resident.empty();
  basics_.clear();
  tight_.clear();
  lines_.assign(first_row * stride(), 0);
  std::ranges::copy(objective, costs().begin());
  std::ranges::transform(objective, values().begin(),
                         [](double cost) { return cost > 0 ? -1.0 : 1.0; });
  std::ranges::copy(values(), line(point_line).begin());
  for (const Inequality& row : resident)
    add_row({{row.normal, row.first}, 0, static_cast<std::uint32_t>(2 * basics_.size())},
            unbounded);
}

void Tableau::adopt(std::span<const double> point) {
  columns_ = point.size();
  basics_.clear();
  tight_.clear();
  lines_.assign(stride(), 0);
  std::ranges::transform(point, lines_.begin(), [](double value) {
    return std::isnan(value) ? 0 : std::clamp(value, -1.0, 1.0);
  });
}

/// Makes the cut's left side a basic quantity.
void Tableau::add_row(const Cut& cut, Interval bounds) {
  lines_.resize(lines_.size() + stride());
  const std::span<double> row = row_of(basics_.size());
  add_scaled(row.subspan(cut.row.first), cut.row.sign, cut.row.normal);
  row[columns_ - 1] += cut.last;
  for (const TightRow& tight : tight_) row[tight.slot] = 0;
  for (std::size_t i = 0; i < basics_.size(); ++i) {
    if (!basics_[i].is_column) continue;
    const std::size_t at = basics_[i].name - cut.row.first;
    const double factor = (at < cut.row.normal.size() ? cut.row.sign * cut.row.normal[at] : 0) +
                          (basics_[i].name + 1 == columns_ ? cut.last : 0);
    add_scaled(row, factor, row_of(i));
  }
  basics_.push_back({bounds, dot(row, values()), cut.tag});
}

void Tableau::drop_row(std::size_t basic) {
  const std::size_t last = basics_.size() - 1;
  if (basic != last) std::ranges::copy(row_of(last), row_of(basic).begin());
  basics_[basic] = basics_[last];
  basics_.pop_back();
  lines_.resize(lines_.size() - stride());
}

// With no objective, any costs will do for which this basis is dual feasible.
void Tableau::bound_resident_rows(std::span<const Interval> bounds) {
  for (std::size_t j = 0; j < columns_; ++j) costs()[j] = -dodona::detail::scatter(j) * values()[j];
  for (auto& [row, slot] : tight_) {
    const auto [low, high] = row.bounds = bounds[row.name / 2];
    const double value = values()[slot] = std::clamp(values()[slot], low, high);
    const double direction = value == low ? 1 : value == high ? -1 : 0;
    costs()[slot] = dodona::detail::scatter(slot) * direction;
  }
  for (std::size_t i = 0; i < basics_.size(); ++i) {
    basics_[i].value = dot(row_of(i), values());
    if (!basics_[i].is_column) basics_[i].bounds = bounds[basics_[i].name / 2];
  }
}

std::size_t Tableau::most_violated() const {
  std::size_t worst = none;
  double furthest = tolerance::solver / 2;
  for (std::size_t i = 0; i < basics_.size(); ++i) {
    const Quantity& basic = basics_[i];
    const double excess = std::max(basic.value - basic.bounds.high, basic.bounds.low - basic.value);
    worst = excess > furthest ? i : worst;
    furthest = std::max(furthest, excess);
  }
  return worst;
}

void Tableau::move(std::size_t slot, double value) {
  const double change = value - std::exchange(values()[slot], value);
  for (std::size_t i = 0; i < basics_.size(); ++i) basics_[i].value += change * row_of(i)[slot];
}

/// The columns at a bound that a step shorter than `longest` can pass. They are few of all.
std::span<Breakpoint> Tableau::breakpoints(std::size_t leaving, double sign, double longest,
                                           Workspace& space) {
  const std::span<const double> row = row_of(leaving);
  space.marks.resize((stride() + marks_a_word - 1) / marks_a_word);
  space.breakpoints.resize(stride());
  mark_breakpoints(row, sign, values(), costs(), least_pivot, longest, space.marks);
  for (const TightRow& tight : tight_)
    space.marks[tight.slot / marks_a_word] &= ~(std::uint64_t{1} << (tight.slot % marks_a_word));

  std::size_t count = 0;
  for (std::size_t word = 0; word < space.marks.size(); ++word) {
    for (std::uint64_t left = space.marks[word]; left != 0; left &= left - 1) {
      const std::size_t slot =
          word * marks_a_word + static_cast<std::size_t>(std::countr_zero(left));
      const double gain = sign * row[slot] * values()[slot];
      space.breakpoints[count++] = {std::abs(costs()[slot]) / gain, gain, slot};
    }
  }
  return std::span(space.breakpoints).first(count);
}

/// Chooses the slot that enters when the leaving quantity must fall by `excess`, if any can, and
/// flips the columns passed on the way.
std::size_t Tableau::ratio_test(std::size_t leaving, double excess, Workspace& space) {
  // A tight row can mostly slacken without end, so no step passes one.
  const double sign = excess > 0 ? 1 : -1;
  // Resident rows may cost nothing, and among those the largest entry wins.
  const double slight_cost = resident_ ? 1e-9 : 0;
  std::size_t entering = none;
  double longest = std::numeric_limits<double>::infinity();
  for (const auto& [row, slot] : tight_) {
    const double entry = sign * row_of(leaving)[slot];
    const double value = values()[slot];
    const double gain =
        std::max(value > row.bounds.low ? entry : 0, value < row.bounds.high ? -entry : 0);
    const double cost = std::abs(costs()[slot]) + slight_cost;
    if (gain > least_pivot && cost < longest * gain) {
      longest = cost / gain;
      entering = slot;
    }
  }
  const std::span<Breakpoint> points = breakpoints(leaving, sign, longest, space);
  const auto crossing = find_crossing(points, std::abs(excess));
  for (auto at = points.begin(); at != crossing; ++at) move(at->slot, -values()[at->slot]);
  return crossing != points.end() ? crossing->slot : entering;
}

/// Exchanges a basic quantity, which goes to `bound`, with the occupant of `slot`.
void Tableau::pivot(std::size_t leaving, std::size_t slot, double bound) {
  move(slot, values()[slot] + (bound - basics_[leaving].value) / row_of(leaving)[slot]);
  exchange(std::span(lines_).subspan(costs_line * stride()), stride(), leaving + 1, slot);

  Quantity entering{{-1, 1}, 0, static_cast<std::uint32_t>(slot), true};
  if (const auto tight = std::ranges::find(tight_, slot, &TightRow::slot); tight != tight_.end()) {
    entering = std::exchange(*tight, tight_.back()).row;
    tight_.pop_back();
  }
  entering.value = std::exchange(values()[slot], bound);
  const Quantity left = std::exchange(basics_[leaving], entering);
  if (!entering.is_column && !resident_) drop_row(leaving);
  if (!left.is_column) return tight_.push_back({left, slot});
  if (left.name == slot) return;

  // A column goes home to its own slot.
  std::ranges::find(tight_, left.name, &TightRow::slot)->slot = slot;
  for (std::size_t i = values_line; i < first_row + basics_.size(); ++i)
    std::swap(line(i)[slot], line(i)[left.name]);
}

void Tableau::write_ray(std::size_t leaving, double sign, std::vector<Multiplier>& ray) {
  ray.clear();
  const auto add = [&](const Quantity& row, double multiplier) {
    if (!row.is_column && std::abs(multiplier) > least_pivot)
      ray.push_back({multiplier > 0 ? row.name : row.name + 1, std::abs(multiplier)});
  };
  add(basics_[leaving], sign);
  for (const auto& [row, slot] : tight_) add(row, -sign * row_of(leaving)[slot]);
}

Tableau::Status Tableau::write_point() {
  std::ranges::copy(values(), line(point_line).begin());
  for (std::size_t i = 0; i < basics_.size(); ++i) {
    if (!basics_[i].is_column) continue;
    const double value = basics_[i].value = dot(row_of(i), values());
    if (!std::isfinite(value)) return Status::gave_up;
    line(point_line)[basics_[i].name] = std::clamp(value, -1.0, 1.0);
  }
  return Status::satisfied;
}

Tableau::Status Tableau::solve(Workspace& space) {
  for (std::size_t leaving = most_violated(); leaving != none; leaving = most_violated()) {
    if (--space.pivots_left < 0) return Status::gave_up;
    space.operations += operations_a_pivot + lines_.size() + lines_for_a_ratio_test * stride();
    const Quantity basic = basics_[leaving];
    const double bound = std::clamp(basic.value, basic.bounds.low, basic.bounds.high);
    const std::size_t slot = ratio_test(leaving, basic.value - bound, space);
    if (slot == none) {
      write_ray(leaving, basic.value > bound ? 1 : -1, space.ray);
      return Status::infeasible;
    }
    pivot(leaving, slot, bound);
  }
  return write_point();
}

Tableau::Status Tableau::enforce(const Cut& cut, Workspace& space) {
  if (tight_.size() == most_tight_rows || (basics_.size() + 1) * columns_ > most_entries)
    return Status::gave_up;
  add_row(cut, {-std::numeric_limits<double>::infinity(), cut.target});
  // If the tableau sees no violation, it has drifted too far from the rows to be of use.
  return most_violated() == none ? Status::gave_up : solve(space);
}

std::vector<Tableau::Multiplier> Tableau::duals() const {
  std::vector<Multiplier> result;
  result.reserve(tight_.size());
  for (const auto& [row, slot] : tight_)
    result.push_back({row.name, -lines_[costs_line * stride() + slot]});
  return result;
}

}  // namespace dodona::lp::detail
