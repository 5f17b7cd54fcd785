#pragma once

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include <dodona/lp/conditions.hpp>

namespace dodona::lp::detail {

/// The parts of a disjunction in the order in which to try them. The one that `point` misses by
/// least is the likeliest to hold somewhere near it.
inline std::vector<Condition> nearest_first(const Conditions& table, Condition disjunction,
                                            std::span<const double> point) {
  std::vector<std::pair<double, Condition>> ranked;
  for (const Condition part : table.parts(disjunction))
    ranked.emplace_back(-table.clearance(part, point), part);
  std::sort(ranked.begin(), ranked.end());
  std::vector<Condition> parts(ranked.size());
  std::ranges::transform(ranked, parts.begin(), [](const auto& one) { return one.second; });
  return parts;
}

}  // namespace dodona::lp::detail
