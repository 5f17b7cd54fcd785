#pragma once

#include <type_traits>
#include <utility>

#include <dodona/dd/detail/frontier.hpp>

namespace dodona::dd {

/// Builds level by level, offering each new node to `equivalence` before anything below it is
/// explored: the paper's Algorithms 1 and 2. Words appear only at the last level, so a build that
/// stops before it has none.
template <NodeState S, Feasibility<typename S::State> F, Equivalence<typename S::State> E,
          Ordering O = DefaultOrder>
Built build_layered(const S& states, F&& feasibility, E&& equivalence, const O& ordering = {},
                    const BuildOptions& options = {}) {
  Order order = make_order(ordering, states.variable_count());
  detail::Monitor monitor(options);
  Built built;
  Layers layers;
  NodeId root{0};
  {
    detail::Threads threads(options.threads);
    detail::Crew crew(feasibility, threads);
    detail::Frontier frontier(states, crew, order, monitor);
    detail::Merger<typename S::State, std::remove_reference_t<E>> merger(equivalence, threads,
                                                                         monitor);
    if (order.size() > 0) {
      monitor.add_nodes(1);
    } else if (!detail::accepts(feasibility, frontier.held().front().state)) {
      root = no_node;
    }
    while (layers.size() < order.size()) layers.push_back(frontier.descend(merger));
    crew.dismiss();
    built.policy_merges = merger.finish();
  }

  // Only a pairwise policy's misses are worth a second sweep to count.
  if constexpr (PairwiseEquivalence<std::remove_cvref_t<E>, typename S::State>) {
    const Diagram merged(std::move(order), std::move(layers), root, Reduction::none);
    built.diagram = options.final_pass == Reduction::none ? merged : merged.reduced();
    built.final_pass_merges = merged.node_count() - built.diagram.node_count();
  } else {
    built.diagram = Diagram(std::move(order), std::move(layers), root, options.final_pass);
  }
  built.outcome = monitor.outcome();
  built.questions = monitor.questions();
  return built;
}

/// The reduced diagram of a problem whose equal states have equal futures.
template <KeyedProblem P, Ordering O = DefaultOrder>
Diagram build(P problem, const O& ordering = {}) {
  return build_layered(problem, problem, EqualStates{}, ordering).diagram;
}

}  // namespace dodona::dd
