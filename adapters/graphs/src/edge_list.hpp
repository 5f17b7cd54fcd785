#pragma once

#include <array>
#include <vector>

#include <dodona/graphs/graphs.hpp>

namespace dodona::graphs::detail {

using Ends = std::array<std::size_t, 2>;

inline std::vector<Ends> edge_list(const Graph& graph) {
  std::vector<Ends> list;
  for (const auto edge : boost::make_iterator_range(boost::edges(graph))) {
    list.push_back({boost::source(edge, graph), boost::target(edge, graph)});
  }
  return list;
}

/// The most levels that lie between the ends of an edge, when vertices are the variables.
inline std::size_t bandwidth(const Graph& graph, const dd::Order& vertices) {
  std::size_t widest = 0;
  for (const auto& [u, v] : edge_list(graph)) {
    const std::size_t a = vertices.level_of(dd::Variable{u});
    const std::size_t b = vertices.level_of(dd::Variable{v});
    widest = std::max(widest, a > b ? a - b : b - a);
  }
  return widest;
}

}  // namespace dodona::graphs::detail
