#pragma once

#include <algorithm>
#include <map>
#include <stop_token>
#include <utility>

#include <dodona/dd/reorder.hpp>

#include "../graph/branches.hpp"

namespace dodona::star::detail {

/// Whether every execution's word is in `diagram`, given only that `judge` never calls a feasible
/// conjunction infeasible. All executions are moved down the diagram together, and those that fall
/// off it must be refuted before they reach the end of the graph.
inline bool covers(const dd::Diagram& diagram, const reach::ReachGraph& graph, reach::Judge& judge,
                   const std::stop_token& stop = {}) {
  // Honest strays are rare, since they lie wholly between a constraint and its negation.
  constexpr std::size_t most_strays = 10'000;
  const Possible possible = [&](const lp::Conjunction& set) {
    return !stop.stop_requested() && judge.possible(set.members());
  };
  const dd::Diagram words = dd::reorder(diagram, dd::DefaultOrder{});

  std::map<dd::NodeId, Branches> at_node{{words.root(), all_executions()}};
  for (dd::Level level; level < words.variable_count(); ++level) {
    std::map<dd::NodeId, Branches> below;
    for (auto& [node, branches] : at_node) {
      const Branches ready = advance(graph, std::move(branches), possible);
      for (const bool value : {false, true})
        read(graph, ready, value, possible, below[words.child(level, node, value)]);
    }
    at_node = std::move(below);
    std::size_t strays = 0;
    for (const auto& entry : at_node[dd::no_node]) strays += entry.second.size();
    if (strays > most_strays) return false;
  }
  return advance(graph, std::move(at_node[dd::no_node]), possible).empty();
}

}  // namespace dodona::star::detail
