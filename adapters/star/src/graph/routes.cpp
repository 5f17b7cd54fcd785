#include "routes.hpp"

#include <algorithm>

namespace dodona::star::detail {

std::optional<Route> route_of(const reach::ReachGraph& graph, const reach::Path& path) {
  Route route;
  std::span<const reach::Jump> jumps = path.jumps;
  const auto is_next = [&](const reach::Arc& arc) {
    if (arc.blocked_after) return arc.blocked_after == path.blocked_after;
    if (!arc.jump || jumps.empty() || *arc.jump != jumps.front() ||
        arc.start != (arc.start ? path.start : std::nullopt))
      return false;
    const auto later = std::ranges::find_if(
        jumps, [&](const reach::Jump& one) { return one.step != arc.jump->step; });
    return std::ranges::equal(arc.further_jumps, std::span(jumps.begin() + 1, later));
  };
  const auto is_plain = [&](const reach::Arc& arc) {
    return !arc.jump && !arc.blocked_after && (!arc.start || arc.start == path.start);
  };
  reach::Step listed = graph.horizon;
  bool blocked = false;
  for (reach::JunctionId at; at != graph.end();) {
    const reach::Junction& junction = graph.junctions[at];
    auto arc = std::ranges::find_if(junction.arcs, is_next);
    if (arc == junction.arcs.end()) arc = std::ranges::find_if(junction.arcs, is_plain);
    if (arc == junction.arcs.end()) return std::nullopt;
    if (junction.reads) route.predicates.push_back(junction.arcs[1].condition);
    if (!junction.reads) graph.conditions->flatten(arc->condition, route.domain);
    if (arc->jump) jumps = jumps.subspan(1 + arc->further_jumps.size());
    blocked = blocked || arc->blocked_after;
    listed = arc->unlisted_after.value_or(listed);
    at = arc->target;
  }
  const bool jumps_left = !jumps.empty() && jumps.front().step <= listed;
  const bool block_left = !blocked && path.blocked_after && *path.blocked_after < listed;
  return jumps_left || block_left ? std::nullopt : std::optional(route);
}

}  // namespace dodona::star::detail
