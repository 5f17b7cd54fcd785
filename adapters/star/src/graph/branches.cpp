#include "branches.hpp"

#include <utility>

namespace dodona::star::detail {
namespace {

void cross(const reach::ReachGraph& graph, const std::vector<lp::Conjunction>& sets,
           const reach::Arc& arc, const Possible& possible, Branches& into) {
  if (arc.condition == lp::never) return;
  for (lp::Conjunction set : sets) {
    if (set.add(*graph.conditions, arc.condition) && !possible(set)) continue;
    set.forget_before(*graph.conditions, graph.junctions[arc.target].first_live);
    into[arc.target].push_back(std::move(set));
  }
}

}  // namespace

Branches all_executions() {
  return {{reach::JunctionId{0}, {lp::Conjunction{}}}};
}

Branches advance(const reach::ReachGraph& graph, Branches branches, const Possible& possible) {
  // Arcs lead to later junctions, so all arrivals at a junction are in before its turn.
  for (auto at = branches.begin(); at != branches.end();) {
    lp::drop_subsumed(*graph.conditions, at->second);
    const reach::Junction& junction = graph.junctions[at->first];
    if (junction.reads || at->first == graph.end()) {
      ++at;
      continue;
    }
    for (const reach::Arc& arc : junction.arcs) cross(graph, at->second, arc, possible, branches);
    at = branches.erase(at);
  }
  return branches;
}

void read(const reach::ReachGraph& graph, const Branches& branches, bool value,
          const Possible& possible, Branches& into) {
  for (const auto& [junction, sets] : branches) {
    cross(graph, sets, graph.junctions[junction].arcs[value ? 1 : 0], possible, into);
  }
}

}  // namespace dodona::star::detail
