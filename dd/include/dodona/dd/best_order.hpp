#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <stop_token>
#include <vector>

#include <dodona/dd/reorder.hpp>

namespace dodona::dd {

/// The most variables that best_order takes. Its time and memory double with each.
inline constexpr std::size_t best_order_limit = 22;

/// Throws what best_order would for `count` variables, so that a caller can refuse before it
/// builds.
inline void require_best_order_limit(std::size_t count) {
  if (count > best_order_limit) {
    throw InputError("the best order is searched for at most " + std::to_string(best_order_limit) +
                     " variables, and there are " + std::to_string(count) + "; use sifting");
  }
}

namespace detail {

/// A level's width depends only on the set of variables above it. Records it for each set made of
/// `above` and some of the next `free` variables, in about two swaps a set.
inline void measure_subsets(Swapper& swapper, Level level, std::size_t free, std::size_t above,
                            std::vector<std::uint32_t>& widths, const std::stop_token& stop) {
  if (level == swapper.order().size()) return;
  widths[above] = static_cast<std::uint32_t>(swapper.width(level));
  for (; free > 0 && !stop.stop_requested(); --free) {
    const std::size_t member = std::size_t{1} << swapper.order()[level];
    measure_subsets(swapper, level.next(), free - 1, above | member, widths, stop);
    swapper.move(level, Level{level + free - 1});
  }
}

}  // namespace detail

/// The same words in an order with the fewest nodes, by Friedman and Supowit's recurrence over
/// subsets. Throws InputError above best_order_limit. If `stop` fires, the order is left as it was.
inline Diagram best_order(const Diagram& diagram, const std::stop_token& stop = {}) {
  const std::size_t count = diagram.variable_count();
  require_best_order_limit(count);
  std::vector<std::uint32_t> cost(std::size_t{1} << count);
  detail::Swapper swapper(diagram);
  detail::measure_subsets(swapper, Level{0}, count, 0, cost, stop);
  if (stop.stop_requested()) return diagram.reduced();

  // Each set's width becomes the fewest nodes from its level down.
  const auto best_next = [&](std::size_t above) {
    std::size_t best = count;
    std::uint32_t fewest = std::numeric_limits<std::uint32_t>::max();
    for (std::size_t variable = 0; variable < count; ++variable) {
      const std::size_t larger = above | std::size_t{1} << variable;
      if (larger != above && cost[larger] < fewest) {
        fewest = cost[larger];
        best = variable;
      }
    }
    return best;
  };
  for (std::size_t above = cost.size() - 1; above-- > 0;) {
    cost[above] += cost[above | std::size_t{1} << best_next(above)];
  }
  std::vector<std::size_t> variables;
  for (std::size_t above = 0; variables.size() < count;) {
    variables.push_back(best_next(above));
    above |= std::size_t{1} << variables.back();
  }
  return reorder(diagram, Order(variables));
}

}  // namespace dodona::dd
