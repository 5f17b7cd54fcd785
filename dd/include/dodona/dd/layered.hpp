#pragma once

#include <type_traits>
#include <utility>

#include <dodona/dd/detail/frontier.hpp>
#include <dodona/dd/detail/narrower.hpp>

namespace dodona::dd {
namespace detail {

/// Takes a frontier down every level. `finish(levels, root, tally)` then makes the diagram from
/// their edges.
template <template <class, class> class AnyFrontier, class S, class F, class E, class Finish>
Built descend(S& states, F& feasibility, E& equivalence, const Order& order,
              const BuildOptions& options, const Finish& finish) {
  teach(states, order);
  teach(feasibility, order, states);
  teach(equivalence, order, states, feasibility);
  using Walk = AnyFrontier<std::remove_const_t<S>, F>;
  Monitor monitor(options);
  Built built;
  std::vector<typename Walk::Edges> levels;
  NodeId root{0};
  {
    Threads threads(options.threads);
    Crew crew(feasibility, threads);
    Walk frontier(states, crew, order, monitor);
    Merger<typename S::State, E> merger(equivalence, threads, monitor);
    Narrower narrower(std::as_const(states), options, monitor);
    if (order.size() > 0) {
      monitor.add_nodes(1);
    } else if (!detail::accepts(feasibility, frontier.held().front().state)) {
      root = no_node;
    }
    while (levels.size() < order.size())
      narrower.narrow(levels.emplace_back(frontier.descend(merger)), frontier.held());
    crew.dismiss();
    built.policy_merges = merger.finish();
    built.merge_seconds = merger.seconds();
    built.narrowed = narrower.narrowed();
  }
  const dodona::detail::Stopwatch watch;
  Tally tally;
  built.diagram = finish(std::move(levels), root, tally);
  built.merge_seconds += watch.seconds();
  built.final_pass_merges = tally.merges;
  built.outcome = monitor.outcome();
  built.questions = monitor.questions();
  return built;
}

template <class S, class F, class E>
Built layered(S& states, F& feasibility, E& equivalence, const Order& order,
              const BuildOptions& options) {
  return descend<Frontier>(states, feasibility, equivalence, order, options,
                           [&](Layers layers, NodeId root, Tally& tally) {
                             return Diagram(order, std::move(layers), root, options.final_pass,
                                            &tally);
                           });
}

inline Diagram whole(Built built) {
  if (!built.complete()) throw LimitReached(built.outcome);
  return std::move(built.diagram);
}

}  // namespace detail

/// Builds level by level, offering each new node to `equivalence` before anything below it is
/// explored: the paper's Algorithms 1 and 2. Words appear only at the last level, so a build that
/// stops before it has none.
template <NodeState S, Feasibility<typename S::State> F, Equivalence<typename S::State> E,
          Ordering O = DefaultOrder>
Built build_layered(const S& states, F&& feasibility, E&& equivalence, const O& ordering = {},
                    const BuildOptions& options = {}) {
  static_assert(detail::Contracts<const S, F>::met);
  return detail::layered(states, feasibility, equivalence,
                         make_order(ordering, states.variable_count()), options);
}

template <NodeState S, Feasibility<typename S::State> F, Equivalence<typename S::State> E,
          Ordering O = DefaultOrder>
requires LearnsOrder<S> Built build_layered(S& states, F&& feasibility, E&& equivalence,
                                            const O& ordering = {},
                                            const BuildOptions& options = {}) {
  static_assert(detail::Contracts<S, F>::met);
  return detail::layered(states, feasibility, equivalence,
                         make_order(ordering, states.variable_count()), options);
}

/// The reduced diagram of a problem whose equal states have equal futures. Throws LimitReached.
template <KeyedProblem P, Ordering O = DefaultOrder>
Diagram build(P problem, const O& ordering = {}, const Limits& limits = {}) {
  static_assert(detail::Contracts<P, P>::met);
  EqualStates keys;
  return detail::whole(detail::layered(problem, problem, keys,
                                       make_order(ordering, problem.variable_count()),
                                       {.max_nodes = limits.max_nodes, .stop = limits.stop}));
}

}  // namespace dodona::dd
