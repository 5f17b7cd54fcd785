#pragma once

#include <utility>

#include <dodona/dd/detail/walk/explorer.hpp>

namespace dodona::dd {
namespace detail {

template <class S, class F>
Built structural(S& learner, F& feasibility, Order order, const BuildOptions& options) {
  teach(learner, order);
  teach(feasibility, order, learner);
  const S& states = learner;
  Monitor monitor(options);
  UniqueNodes unique(order.size(), monitor);
  OpenNodes open(unique);
  WorkQueue<Subtree<typename S::State>> queue;
  queue.add({states.root()});
  work_through(queue, feasibility, monitor, options.threads, [&](F& oracle, auto shift) {
    Explorer explorer(states, oracle, order, queue, open, unique, monitor);
    while (auto task = shift.next())
      explorer.explore(std::move(*task), [&] { return queue.starved() || shift.over(); });
    explorer.report();
  });
  return {.diagram = Diagram(std::move(order), unique.take(), open.root()),
          .outcome = monitor.outcome(),
          .questions = monitor.work(),
          .refused = monitor.refused()};
}

}  // namespace detail

/// Builds depth-first and merges nodes by their two children on the way back. It needs no
/// equivalence oracle and holds only the reduced diagram, but it visits every feasible prefix.
/// A build that stops early keeps the words it has found.
template <NodeState S, Feasibility<typename S::State> F, Ordering O = DefaultOrder>
Built build_structural(const S& states, F&& feasibility, const O& ordering = {},
                       const BuildOptions& options = {}) {
  static_assert(detail::Contracts<const S, F>::met);
  return detail::structural(states, feasibility, make_order(ordering, states.variable_count()),
                            options);
}

template <NodeState S, Feasibility<typename S::State> F, Ordering O = DefaultOrder>
requires LearnsOrder<S> Built build_structural(S& states, F&& feasibility, const O& ordering = {},
                                               const BuildOptions& options = {}) {
  static_assert(detail::Contracts<S, F>::met);
  return detail::structural(states, feasibility, make_order(ordering, states.variable_count()),
                            options);
}

}  // namespace dodona::dd
