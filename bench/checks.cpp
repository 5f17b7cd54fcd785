// The cost of one isomorphism check, on pairs that real builds compared.

#include <map>
#include <memory>
#include <vector>

#include <benchmark/benchmark.h>

#include <dodona/arrangement/farkas.hpp>
#include <dodona/dd/layered.hpp>
#include <dodona/dd/lockstep.hpp>
#include <dodona/reach/reach_graph.hpp>

#include "suite.hpp"

namespace dodona::bench {
namespace {

using arrangement::Arrangement;
using Pairs = std::vector<std::array<lp::Region, 2>>;

Arrangement arrangement_of(const reach::Model& model) {
  reach::SolverJudge judge;
  const reach::ReachGraph graph = reach::unfold(model, judge);
  std::vector<lp::Condition> predicates;
  for (const reach::Junction& junction : graph.junctions) {
    if (junction.reads) predicates.push_back(junction.arcs[1].condition);
  }
  return {graph.conditions, {}, predicates};
}

auto lockstep_on(const Arrangement& cells) {
  return dd::Lockstep(cells, arrangement::Feasibility{lp::Oracle(cells.table())});
}

/// One model's build, with the pairs that it compared, by remaining variables and verdict.
struct Recording {
  explicit Recording(const std::string& name)
      : model(model_named(name)),
        cells(arrangement_of(model)),
        order(dd::DefaultOrder{}(cells.variable_count())) {
    dd::build_layered(cells, arrangement::Feasibility{lp::Oracle(cells.table())}, *this);
  }

  bool isomorphic(const lp::Region& a, const lp::Region& b, dd::Remaining remaining) {
    const bool same = lockstep_on(cells).isomorphic(a, b, remaining);
    pairs[{remaining.variables.size(), same}].push_back({a, b});
    return same;
  }

  reach::Model model;
  Arrangement cells;
  dd::Order order;
  std::map<std::pair<std::size_t, bool>, Pairs> pairs;
};

/// Each check gets a new policy, so nothing learnt from one pair helps with the next.
template <class MakePolicy>
void add_checks(const std::string& name, const std::shared_ptr<const Recording>& recording,
                MakePolicy make) {
  for (const auto& entry : recording->pairs) {
    const std::size_t left = entry.first.first;
    if (left % 4 != 2) continue;
    const auto run = [recording, make, left, &pairs = entry.second](benchmark::State& state) {
      const dd::Level level{recording->order.size() - left};
      for (std::size_t next = 0; state.KeepRunning(); ++next) {
        const auto& [a, b] = pairs[next % pairs.size()];
        benchmark::DoNotOptimize(
            make(recording->cells).isomorphic(a, b, {level, recording->order.variables(level)}));
      }
      state.counters["states"] = static_cast<double>(recording->model.states.size());
      state.counters["inputs"] = static_cast<double>(recording->model.inputs.size());
      state.counters["columns"] = static_cast<double>(recording->cells.table().dimension());
    };
    const std::string full = "check/" + name + (entry.first.second ? "/equal" : "/unequal") +
                             "/remaining:" + std::to_string(left);
    benchmark::RegisterBenchmark(full.c_str(), run)->Unit(benchmark::kMicrosecond)->MinTime(0.1);
  }
}

}  // namespace

void register_checks() {
  for (const std::string name :
       {"01-particle", "11-rs7", "12-rs7", "13-rs7", "18-platoon", "19-platoon", "20-platoon"}) {
    const auto recording = std::make_shared<const Recording>("paper/" + name);
    add_checks(name + "/lockstep", recording, lockstep_on);
    add_checks(name + "/farkas", recording,
               [](const Arrangement& cells) { return arrangement::Farkas(cells); });
    add_checks(name + "/farkas-bare", recording, [](const Arrangement& cells) {
      return arrangement::Farkas(cells, {.filters = false});
    });
  }
}

}  // namespace dodona::bench
