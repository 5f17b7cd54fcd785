#pragma once

#include <dodona/dd/build.hpp>
#include <dodona/dd/detail/threads/thread_pool.hpp>

namespace dodona::dd {

/// Builds level by level, offering each new node to `equivalence` before anything below it is
/// explored: the paper's Algorithms 1 and 2. Words appear only at the last level, so a build that
/// stops before it has none.
template <NodeState S, Feasibility<typename S::State> F, Equivalence<typename S::State> E,
          Ordering O = DefaultOrder>
Built build_layered(const S& states, F&& feasibility, E&& equivalence, const O& ordering = {},
                    const BuildOptions& options = {}) {
  detail::ThreadPool threads(options.threads);
  return detail::layered(states, feasibility, equivalence,
                         make_order(ordering, states.variable_count()), options, threads);
}

template <NodeState S, Feasibility<typename S::State> F, Equivalence<typename S::State> E,
          Ordering O = DefaultOrder>
requires LearnsOrder<S> Built build_layered(S& states, F&& feasibility, E&& equivalence,
                                            const O& ordering = {},
                                            const BuildOptions& options = {}) {
  detail::ThreadPool threads(options.threads);
  return detail::layered(states, feasibility, equivalence,
                         make_order(ordering, states.variable_count()), options, threads);
}

}  // namespace dodona::dd
