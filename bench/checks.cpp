// The cost of one isomorphism check, on pairs that real builds compared.

#include <memory>
#include <vector>

#include <dodona/arrangement/farkas.hpp>
#include <dodona/dd/benchmark.hpp>
#include <dodona/reach/reach_graph.hpp>

#include "suite.hpp"

namespace dodona::bench {
namespace {

using arrangement::Arrangement;

Arrangement arrangement_of(const reach::Model& model) {
  reach::SolverJudge judge;
  const reach::ReachGraph graph = reach::unfold(model, judge);
  std::vector<lp::Condition> predicates;
  for (const reach::Junction& junction : graph.junctions) {
    if (junction.reads) predicates.push_back(junction.arcs[1].condition);
  }
  return {graph.conditions, {}, predicates};
}

arrangement::Feasibility feasibility_of(const Arrangement& cells) {
  return {lp::Oracle(cells.table())};
}

}  // namespace

void register_checks() {
  for (const std::string name :
       {"01-particle", "11-rs7", "12-rs7", "13-rs7", "18-platoon", "19-platoon", "20-platoon"}) {
    const auto cells =
        std::make_shared<const Arrangement>(arrangement_of(model_named("paper/" + name)));
    auto recorded = dd::record_pairs(*cells, feasibility_of(*cells));
    std::erase_if(recorded.pairs, [](const auto& entry) { return entry.first.remaining % 4 != 2; });
    const auto add = [&](const char* policy, const auto& make) {
      for (auto* check : dd::register_checks("check/" + name + policy, recorded, make))
        check->Unit(benchmark::kMicrosecond)->MinTime(0.1);
    };
    add("/lockstep", [cells] { return dd::Lockstep(*cells, feasibility_of(*cells)); });
    add("/farkas", [cells] { return arrangement::Farkas(*cells); });
    add("/farkas-bare", [cells] { return arrangement::Farkas(*cells, {.filters = false}); });
  }
}

}  // namespace dodona::bench
