#pragma once

#include <utility>

#include <dodona/dd/detail/layered/top_down.hpp>

namespace dodona::dd {
namespace detail {

/// On one thread, merging equal states. Throws LimitReached.
template <class S, class F>
Diagram build_whole(S& states, F& feasibility, const Order& order, const Limits& limits) {
  EqualStates keys;
  Threads alone;
  Built built = layered(states, feasibility, keys, order,
                        {.max_nodes = limits.max_nodes, .stop = limits.stop}, alone);
  if (!built.complete()) throw LimitReached(built.outcome);
  return std::move(built.diagram);
}

}  // namespace detail

/// The reduced diagram of a problem whose equal states have equal futures. Throws LimitReached.
template <KeyedProblem P, Ordering O = DefaultOrder>
Diagram build(P problem, const O& ordering = {}, const Limits& limits = {}) {
  return detail::build_whole(problem, problem, make_order(ordering, problem.variable_count()),
                             limits);
}

}  // namespace dodona::dd
