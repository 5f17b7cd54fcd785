#pragma once

/// An ordering from the structure of a problem. It needs Boost.Graph.

#include <algorithm>
#include <iterator>
#include <vector>

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/cuthill_mckee_ordering.hpp>

#include <dodona/dd/scope_order.hpp>

namespace dodona::dd {

/// Keeps the variables of each constraint close together, so that few constraints are half-decided
/// at a time: Cuthill and McKee's order, on the graph that joins each constraint to its variables.
struct BandedOrder {
  Scopes scopes;

  Order operator()(std::size_t count) const {
    detail::require_within(scopes, count);
    boost::adjacency_list<boost::vecS, boost::vecS, boost::undirectedS> graph(count +
                                                                              scopes.size());
    for (std::size_t constraint = 0; constraint < scopes.size(); ++constraint) {
      for (const Variable variable : scopes[constraint])
        boost::add_edge(variable, count + constraint, graph);
    }
    std::vector<std::size_t> vertices;
    boost::cuthill_mckee_ordering(graph, std::back_inserter(vertices));
    std::erase_if(vertices, [&](std::size_t vertex) { return vertex >= count; });
    return Order(vertices);
  }
};

}  // namespace dodona::dd
