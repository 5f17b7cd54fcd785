#include <algorithm>
#include <cmath>

#include <dodona/core/stopped.hpp>
#include <dodona/lp/cubes.hpp>
#include <dodona/lp/tolerances.hpp>

#include "../kernels.hpp"
#include "cell.hpp"

namespace dodona::lp {
namespace detail {
namespace {

/// A row or a column with less room than this is held still by the moves.
constexpr double tight = 1e-7;
/// A smaller pivot would make moves that leave the box.
constexpr double least_move_pivot = 1e-10;

}  // namespace

void Crossing::gather(const Inequality& row, std::span<double> into) const {
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    const std::size_t at = columns_[j] - row.first;
    into[j] = at < row.normal.size() ? row.sign * row.normal[at] : 0;
  }
}

// Gaussian elimination. Nothing rests on it: blame() measures what the moves really do.
std::optional<std::size_t> Crossing::find_moves() {
  const std::size_t free = crossed_.size();
  const std::size_t width = columns_.size() + free;
  system_.clear();
  std::vector<std::size_t> pivots;
  const auto line = [&](std::size_t i) { return std::span(system_).subspan(i * width, width); };
  const auto add = [&](const Inequality& row, std::optional<std::size_t> move) {
    Stopped::throw_if(stop_);
    system_.resize((pivots.size() + 1) * width);
    const std::span<double> added = line(pivots.size());
    std::ranges::fill(added, 0);
    gather(row, added);
    if (move) added[columns_.size() + *move] = crossed_[*move].stride;
    for (std::size_t i = 0; i < pivots.size(); ++i) {
      if (added[pivots[i]] != 0) add_scaled(added, -added[pivots[i]], line(i));
    }
    const auto left = added.first(columns_.size());
    const auto pivot =
        std::ranges::max_element(left, {}, [](double value) { return std::abs(value); });
    if (pivot == left.end() || std::abs(*pivot) < least_move_pivot) return false;
    for (const double scale = 1 / *pivot; double& value : added) value *= scale;
    pivots.push_back(static_cast<std::size_t>(pivot - left.begin()));
    return true;
  };
  for (const Row& row : rows_) {
    if (row.clearance < tight) add(row.inequality, std::nullopt);
  }
  // Of rows that depend on each other the earliest is blamed, since cubes are best free at their
  // end.
  for (std::size_t move = free; move-- > 0;) {
    if (!add(crossed_[move].inequality, move)) return crossed_[move].position;
  }
  moves_.assign(columns_.size() * free, 0);
  const auto moves_of = [&](std::size_t column) {
    return std::span(moves_).subspan(column * free, free);
  };
  for (std::size_t i = pivots.size(); i-- > 0;) {
    Stopped::throw_if(stop_);
    std::ranges::copy(line(i).last(free), moves_of(pivots[i]).begin());
    for (std::size_t later = i + 1; later < pivots.size(); ++later) {
      if (const double factor = line(i)[pivots[later]]; factor != 0)
        add_scaled(moves_of(pivots[i]), -factor, moves_of(pivots[later]));
    }
  }
  return std::nullopt;
}

double Crossing::effects_on(const Inequality& row) {
  const std::size_t free = crossed_.size();
  Stopped::throw_if(stop_);
  system_.resize(columns_.size());
  gather(row, system_);
  effects_.assign(free, 0);
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    if (system_[j] != 0)
      add_scaled(effects_, system_[j], std::span(moves_).subspan(j * free, free));
  }
  return sum_of_magnitudes(effects_);
}

std::size_t Crossing::largest_effect() const {
  const auto largest =
      std::ranges::max_element(effects_, {}, [](double value) { return std::abs(value); });
  return crossed_[static_cast<std::size_t>(largest - effects_.begin())].position;
}

std::optional<std::size_t> Crossing::blame(const Conditions& table, std::span<const Demand> demands,
                                           std::span<const double> point) {
  rows_.clear();
  crossed_.clear();
  missed_ = !std::ranges::all_of(point, [](double value) { return std::abs(value) <= 1; });
  for (std::size_t i = 0; i < demands.size(); ++i) {
    const Inequality row = table.inequality(demands[i].literal);
    const double clearance = row.clearance(point);
    if (demands[i].straddled) {
      const double need =
          std::max({0.0, -clearance, -table.inequality(demands[++i].literal).clearance(point)});
      crossed_.push_back({row, demands[i].position, need + tolerance::aim, need});
    } else {
      rows_.push_back({row, clearance});
      missed_ = missed_ || !(clearance >= 0);
    }
  }
  if (crossed_.empty()) return missed_ ? std::optional(Demand::of_domain) : std::nullopt;
  if (missed_) return crossed_.front().position;

  columns_.clear();
  for (std::size_t j = 0; j < point.size(); ++j) {
    if (1 - std::abs(point[j]) >= tight) columns_.push_back(j);
  }
  if (const auto stuck = find_moves()) return stuck;

  // Each word's point is this one, with every move added or taken away.
  const std::size_t free = crossed_.size();
  double furthest = 0;
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    const auto own = std::span(moves_).subspan(j * free, free);
    const double reach = sum_of_magnitudes(own);
    furthest = std::max(furthest, reach);
    if (reach <= 1 - std::abs(point[columns_[j]])) continue;
    effects_.assign(own.begin(), own.end());
    return largest_effect();
  }
  for (std::size_t move = 0; move < free; ++move) {
    const double all = effects_on(crossed_[move].inequality);
    if (!(2 * effects_[move] - all >= crossed_[move].need)) return crossed_[move].position;
  }
  for (const auto& [row, clearance] : rows_) {
    if (clearance < furthest && !(effects_on(row) <= clearance)) return largest_effect();
  }
  return std::nullopt;
}

}  // namespace detail

bool shows_cube(const Conditions& table, std::span<const Condition> domain,
                std::span<const Condition> predicates, std::string_view pattern,
                std::span<const double> point) {
  std::vector<detail::Demand> demands;
  return pattern.size() == predicates.size() &&
         !detail::collect_demands(table, domain, predicates, pattern, point, demands) &&
         !detail::Crossing().blame(table, demands, point);
}

}  // namespace dodona::lp
