#include "routes.hpp"

#include <algorithm>

namespace dodona::star::detail {

std::optional<Route> route_of(const reach::ReachGraph& graph, const reach::Path& path) {
  Route route;
  auto jump = path.jumps.begin();
  std::optional<reach::Step> blocked_after;
  for (reach::JunctionId at; at != graph.end();) {
    const reach::Junction& junction = graph.junctions[at];
    auto arc = std::ranges::find_if(junction.arcs, [&](const reach::Arc& one) {
      return (jump != path.jumps.end() && one.jump == *jump) ||
             (one.blocked_after && one.blocked_after == path.blocked_after);
    });
    if (arc == junction.arcs.end()) {
      arc = std::ranges::find_if(
          junction.arcs, [](const reach::Arc& one) { return !one.jump && !one.blocked_after; });
    }
    if (arc == junction.arcs.end()) return std::nullopt;
    if (junction.reads) route.predicates.push_back(junction.arcs[1].condition);
    if (!junction.reads) graph.conditions->flatten(arc->condition, route.domain);
    if (arc->jump) ++jump;
    if (arc->blocked_after) blocked_after = arc->blocked_after;
    at = arc->target;
  }
  const bool jumps_left = jump != path.jumps.end() && jump->step <= graph.horizon;
  const bool block_left = path.blocked_after != blocked_after && path.blocked_after < graph.horizon;
  return jumps_left || block_left ? std::nullopt : std::optional(route);
}

}  // namespace dodona::star::detail
