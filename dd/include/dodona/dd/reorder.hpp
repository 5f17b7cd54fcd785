#pragma once

#include <algorithm>
#include <stop_token>
#include <vector>

#include <dodona/dd/build_options.hpp>
#include <dodona/dd/detail/store/swapper.hpp>

namespace dodona::dd {

namespace detail {

/// At `limits` it throws, and at `stop` it keeps what it has.
inline Diagram reordered(const Diagram& diagram, const Order& target, const Limits& limits,
                         const std::stop_token& stop) {
  if (target == diagram.order()) return diagram.reduced();
  Swapper swapper(diagram, std::nullopt, limits);
  for (Level level; level < target.size() && !stop.stop_requested(); ++level)
    swapper.move(swapper.order().level_of(target[level]), level);
  return swapper.diagram();
}

/// Leaves `variable` at the best level within its reach.
inline void sift_variable(Swapper& swapper, Variable variable, bool take_ties) {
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
      if (swapper.node_count() < fewest + (take_ties ? 1 : 0)) {
        fewest = swapper.node_count();
        best = level();
      }
    }
  }
  swapper.move(level(), best);
}

/// Sifts each variable, and says whether that gained. The widest levels go first, except in a pass
/// that takes ties: that follows one that was stuck, and another sequence helps it on.
inline bool sift_once(Swapper& swapper, bool take_ties, const std::stop_token& stop) {
  const std::size_t before = swapper.node_count();
  std::vector<Variable> variables;
  for (Variable variable; variable < swapper.order().size(); ++variable)
    variables.push_back(variable);
  const auto rank = [&](Variable one) {
    return take_ties ? 0 : swapper.width(swapper.order().level_of(one));
  };
  std::ranges::stable_sort(variables, std::greater{}, rank);
  for (const Variable variable : variables) {
    if (!stop.stop_requested()) sift_variable(swapper, variable, take_ties);
  }
  return swapper.node_count() < before;
}

inline Diagram sifted(Swapper swapper, const std::stop_token& stop) {
  constexpr int patience = 3;
  // Ties let a variable cross a plateau, beyond which another may gain. Taken too early, they undo
  // what a pass has begun.
  for (int idle = 0; idle < patience;) idle = sift_once(swapper, idle > 0, stop) ? 0 : idle + 1;
  return swapper.diagram();
}

}  // namespace detail

/// The reduced diagram of the same words in another order, by swapping levels: no oracle is asked.
/// Once `stop` fires, the order reached so far is kept.
template <Ordering O>
Diagram reorder(const Diagram& diagram, const O& ordering, const std::stop_token& stop = {}) {
  return detail::reordered(diagram, make_order(ordering, diagram.variable_count()), {}, stop);
}

/// The same, but it reaches that order or throws LimitReached.
template <Ordering O, std::same_as<Limits> L>
Diagram reorder(const Diagram& diagram, const O& ordering, const L& limits) {
  return detail::reordered(diagram, make_order(ordering, diagram.variable_count()), limits, {});
}

/// Rudell's sifting, repeated until it gains nothing. The result is never larger than the reduced
/// input, and on the way at most a few times that. Once `stop` fires, the best order so far is
/// kept.
inline Diagram sift(const Diagram& diagram, const std::stop_token& stop = {}) {
  return detail::sifted(detail::Swapper(diagram), stop);
}

/// The same for the size of the CompactDiagram under `rule`: a BDD or a ZDD.
template <std::same_as<Rule> R>
Diagram sift(const Diagram& diagram, R rule, const std::stop_token& stop = {}) {
  return detail::sifted(detail::Swapper(diagram, rule), stop);
}

/// The same, but it finishes or throws LimitReached.
template <std::same_as<Limits> L>
Diagram sift(const Diagram& diagram, const L& limits, std::optional<Rule> rule = {}) {
  return detail::sifted(detail::Swapper(diagram, rule, limits), {});
}

}  // namespace dodona::dd
