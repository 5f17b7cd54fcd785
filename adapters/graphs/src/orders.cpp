#include <algorithm>
#include <numeric>

#include <boost/graph/cuthill_mckee_ordering.hpp>

#include "edge_list.hpp"

namespace dodona::graphs {

dd::Order vertex_order(const Graph& graph) {
  std::vector<std::size_t> vertices;
  boost::cuthill_mckee_ordering(graph, std::back_inserter(vertices));
  const dd::Order found(vertices);
  const dd::Order given = dd::DefaultOrder{}(boost::num_vertices(graph));
  return detail::bandwidth(graph, found) < detail::bandwidth(graph, given) ? found : given;
}

dd::Order edge_order(const Graph& graph) {
  const dd::Order vertices = vertex_order(graph);
  std::vector<detail::Ends> places = detail::edge_list(graph);
  for (detail::Ends& ends : places) {
    for (std::size_t& end : ends) end = vertices.level_of(dd::Variable{end});
    std::ranges::sort(ends);
  }
  std::vector<std::size_t> edges(places.size());
  std::iota(edges.begin(), edges.end(), 0);
  std::ranges::stable_sort(edges, {}, [&](std::size_t edge) { return places[edge]; });
  return dd::Order(edges);
}

}  // namespace dodona::graphs
