#pragma once

#include <optional>
#include <vector>

#include <dodona/reach/reach_graph.hpp>

namespace dodona::star::detail {

/// What one path through a reach graph asks of the basis variables.
struct Route {
  std::vector<lp::Condition> domain;      ///< To take the path.
  std::vector<lp::Condition> predicates;  ///< For each variable, to read it as true.
};

/// Nothing if the graph has no such path.
std::optional<Route> route_of(const reach::ReachGraph& graph, const reach::Path& path);

}  // namespace dodona::star::detail
