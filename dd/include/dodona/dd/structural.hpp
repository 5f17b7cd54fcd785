#pragma once

#include <type_traits>
#include <utility>
#include <vector>

#include <dodona/dd/detail/frontier.hpp>
#include <dodona/dd/detail/subtree.hpp>

namespace dodona::dd {

/// Builds depth-first and merges nodes by their two children on the way back. It needs no
/// equivalence oracle and holds only the reduced diagram, but it visits every feasible prefix.
/// A build that stops early keeps the words it has found.
template <NodeState S, class F, Ordering O = DefaultOrder>
requires Feasibility < std::remove_reference_t<F>,
typename S::State > Built build_structural(const S& states, F&& feasibility, const O& ordering = {},
                                           const BuildOptions& options = {}) {
  // Subtrees differ widely in size, so each thread needs many to end at about the same time.
  constexpr std::size_t subtrees_a_thread = 64;

  Order order = make_order(ordering, states.variable_count());
  detail::Monitor monitor(options);
  detail::Threads threads(options.threads);
  detail::Crew crew(feasibility, threads);

  NeverMerge never;
  detail::Merger<typename S::State, NeverMerge> merger(never, threads, monitor);
  detail::Frontier frontier(states, crew, order, monitor);
  Layers crown;
  while (crew.size() > 1 && crown.size() + 1 < order.size() &&
         frontier.held().size() < subtrees_a_thread * crew.size()) {
    crown.push_back(frontier.descend(merger, false));
  }

  detail::UniqueNodes unique(order.size(), monitor);
  std::vector<NodeId> below(frontier.held().size());
  const auto explore = [&](auto& oracle, std::size_t i) {
    detail::Subtree subtree(states, oracle, order, unique, monitor);
    below[i] = subtree.explore(std::move(frontier.held()[i].state), frontier.level());
  };
  if (below.size() < subtrees_a_thread) {
    for (std::size_t i = 0; i < below.size(); ++i) explore(feasibility, i);
  } else {
    crew.for_each(below.size(), explore);
  }
  crew.dismiss();

  for (; !crown.empty(); crown.pop_back()) {
    const auto rename = [&](NodeId id) { return id == no_node ? no_node : below[id]; };
    std::vector<NodeId> ids;
    for (const Node node : crown.back()) {
      ids.push_back(unique.intern(Level{crown.size() - 1}, {rename(node.low), rename(node.high)}));
    }
    below = std::move(ids);
  }
  return {.diagram = Diagram(std::move(order), unique.take(), below.front()),
          .outcome = monitor.outcome(),
          .questions = monitor.questions()};
}

}  // namespace dodona::dd
