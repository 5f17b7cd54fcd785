#pragma once

#include <algorithm>
#include <stop_token>
#include <vector>

#include <dodona/dd/detail/swapper.hpp>

namespace dodona::dd {

/// The reduced diagram of the same words in another order, by swapping levels: no oracle is asked.
/// Once `stop` fires, the order reached so far is kept.
template <Ordering O>
Diagram reorder(const Diagram& diagram, const O& ordering, const std::stop_token& stop = {}) {
  const Order target = make_order(ordering, diagram.variable_count());
  if (target == diagram.order()) return diagram.reduced();
  detail::Swapper swapper(diagram);
  for (Level level; level < target.size() && !stop.stop_requested(); ++level) {
    swapper.move(swapper.order().level_of(target[level]), level);
  }
  return swapper.diagram();
}

namespace detail {

/// Leaves `variable` at the best level within its reach.
inline void sift_variable(Swapper& swapper, Variable variable) {
  constexpr std::size_t reach = 64;  // Keeps a pass linear in the variables.
  constexpr std::size_t growth = 2;  // A size that has doubled rarely recovers.
  const auto level = [&] { return swapper.order().level_of(variable); };
  const Level start = level();
  Level best = start;
  std::size_t fewest = swapper.node_count();
  for (const std::size_t end : {std::min(swapper.order().size() - 1, start + reach),
                                start - std::min<std::size_t>(start, reach)}) {
    swapper.move(level(), start);
    while (level() != end && swapper.node_count() <= growth * fewest) {
      swapper.swap(level() < end ? level() : Level{level() - 1});
      // Taking ties lets a variable cross a plateau, beyond which another may gain.
      if (swapper.node_count() <= fewest) {
        fewest = swapper.node_count();
        best = level();
      }
    }
  }
  swapper.move(level(), best);
}

}  // namespace detail

/// Rudell's sifting, repeated until it gains nothing. The result is never larger than the reduced
/// input. Once `stop` fires, the best order so far is kept.
inline Diagram sift(const Diagram& diagram, const std::stop_token& stop = {}) {
  constexpr int patience = 2;
  detail::Swapper swapper(diagram);
  for (int idle = 0; idle < patience;) {
    const std::size_t before = swapper.node_count();
    for (Variable variable; variable < diagram.variable_count(); ++variable) {
      if (!stop.stop_requested()) detail::sift_variable(swapper, variable);
    }
    idle = swapper.node_count() < before ? 0 : idle + 1;
  }
  return swapper.diagram();
}

}  // namespace dodona::dd
