#include "paths.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include <dodona/arrangement/detail/plan.hpp>
#include <dodona/core/stopped.hpp>
#include <dodona/dd/algebra.hpp>

#include "../graph/branches.hpp"
#include "../graph/routes.hpp"
#include "../graph/walk.hpp"
#include "../windows/windows.hpp"

namespace dodona::star::detail {
namespace {

/// The node-state policy and the keyed equivalence of the union.
struct UnionStates {
  using State = Branches;

  std::size_t variables;
  Branches start;

  [[nodiscard]] std::size_t variable_count() const { return variables; }
  [[nodiscard]] State root() const { return start; }
  /// Moving on needs LPs, so it is all the oracle's work.
  static void assign(State& /*branches*/, dd::Decision /*decision*/) {}

  static std::size_t hash(const State& branches) {
    std::uint64_t result = 0;
    for (const auto& [junction, sets] : branches) {
      result = dodona::detail::mix(result, junction);
      for (const lp::Conjunction& set : sets) {
        for (const lp::Condition member : set.members())
          result = dodona::detail::mix(result, member.code());
      }
    }
    return result;
  }
  static bool equal(const State& a, const State& b) { return a == b; }
};

struct UnionOracle {
  const reach::ReachGraph* graph;
  lp::Oracle oracle;
  std::stop_token stop;

  Possible possible() {
    return [this](const lp::Conjunction& set) {
      Stopped::throw_if(stop);
      return oracle.satisfiable(set.members());
    };
  }

  bool feasible(Branches& branches, dd::Decision decision) {
    Branches next;
    read(*graph, branches, decision.value, possible(), next);
    const bool last = decision.level.next() == graph->variables.size();
    branches = last ? std::move(next) : advance(*graph, std::move(next), possible());
    return !branches.empty();
  }

  /// One way to the end is enough, however many paths lie after the last variable.
  bool accepts(const Branches& branches) {
    bool arrived = false;
    const Walk walk{.score = feasible_by(oracle),
                    .arrive =
                        [&](const Trail& trail) {
                          return !(arrived = oracle.satisfiable(trail.conditions.members()));
                        },
                    .merge = Walk::Merge::same_future,
                    .stop = stop};
    for (const auto& [junction, sets] : branches) {
      for (const lp::Conjunction& set : sets) {
        if (walk.run(*graph, {junction, set})) continue;
        if (arrived) return true;
        throw Stopped{};
      }
    }
    return false;
  }

  [[nodiscard]] UnionOracle fork() const { return {graph, oracle.fork(), stop}; }
  void join(const UnionOracle& forked) { oracle.join(forked.oracle); }
};

}  // namespace

reach::ReachGraph unfold_for(const Characterization& result, reach::Judge& judge,
                             reach::UnfoldOptions options) {
  options.horizon = result.horizon;
  return windowed_graph(reach::unfold(*result.model, judge, options), *judge.table(), result);
}

reach::ReachGraph unfold_again(const Characterization& result,
                               const reach::UnfoldOptions& options) {
  reach::SolverJudge judge;
  reach::ReachGraph graph = unfold_for(result, judge, options);
  if (graph.variables != result.variables && graph.horizon == result.horizon) {
    throw InputError("the result does not belong to its model: their variables differ");
  }
  return graph;
}

void require_words(const Characterization& result) {
  if (!result.timed()) return;
  throw InputError(
      "a hybrid model in dense time has a verdict, and no words; for those, leave out " +
      option_named("dense"));
}

std::shared_ptr<const reach::ReachGraph> graph_of(const Characterization& result) {
  require_words(result);
  return result.graph
             ? result.graph
             : std::make_shared<const reach::ReachGraph>(unfold_again(result, {.shortcuts = true}));
}

double count_paths(const reach::ReachGraph& graph) {
  std::vector<double> walks(graph.junctions.size(), 1);
  for (std::size_t at = walks.size() - 1; at-- > 0;) {
    const reach::Junction& junction = graph.junctions[at];
    walks[at] = 0;
    for (const reach::Arc& arc : junction.arcs)
      walks[at] += walks[arc.target] / (junction.reads ? 2 : 1);
  }
  return walks[0];
}

bool for_each_path(
    const reach::ReachGraph& graph, const std::stop_token& stop,
    const std::function<bool(const reach::Path&, const arrangement::Arrangement&)>& visit) {
  lp::Oracle oracle(*graph.conditions, lp::Backend::automatic, stop);
  const auto arrive = [&](const Trail& trail) {
    const auto domain = trail.conditions.members();
    if (!oracle.satisfiable(domain)) return true;
    return visit(trail.path, {graph.conditions,
                              {domain.begin(), domain.end()},
                              route_of(graph, trail.path).value().predicates});
  };
  try {
    return Walk{.score = feasible_by(oracle), .arrive = arrive, .stop = stop}.run(graph);
  } catch (const Stopped&) {
    return false;
  }
}

arrangement::Cells union_path_by_path(const reach::ReachGraph& graph, const dd::Order& order,
                                      const arrangement::Options& options) {
  arrangement::Cells all{dd::Diagram::none(order)};
  const bool straight = graph.straight();
  const auto add = [&](const reach::Path& /*path*/, const arrangement::Arrangement& arrangement) {
    const arrangement::Cells one = arrangement::cells(arrangement, order, options);
    all.diagram = all.diagram.empty() ? one.diagram : all.diagram | one.diagram;
    all.statistics += one.statistics;
    if (straight) all.count_at_most = one.count_at_most;
    all.outcome =
        all.diagram.node_count() > options.build.max_nodes ? dd::Outcome::node_limit : one.outcome;
    return all.outcome == dd::Outcome::complete;
  };
  if (!for_each_path(graph, options.build.stop, add) && all.outcome == dd::Outcome::complete) {
    all.outcome = dd::Outcome::stopped;
  }
  return all;
}

arrangement::Cells union_of_all_paths(const reach::ReachGraph& graph,
                                      const arrangement::Options& options) {
  UnionOracle oracle{
      &graph,
      lp::Oracle(*graph.conditions, options.backend, options.build.stop, options.build.account),
      options.build.stop};
  UnionStates states{graph.variables.size(), all_executions()};
  try {
    if (states.variables > 0) states.start = advance(graph, states.start, oracle.possible());
  } catch (const Stopped&) {
    return {dd::Diagram::none(dd::DefaultOrder{}(states.variables)), dd::Outcome::stopped};
  }
  dd::BuildOptions reduced = options.build;
  reduced.final_pass = dd::Reduction::isomorphism;
  const dd::Built built = dd::build_layered(states, oracle, states, dd::DefaultOrder{}, reduced);
  return {built.diagram,
          built.outcome,
          {.questions = built.questions,
           .feasibility = oracle.oracle.work(),
           .merges = built.policy_merges}};
}

arrangement::Cells build_words(const reach::ReachGraph& graph, const dd::Order& order,
                               const arrangement::Options& options) {
  return arrangement::detail::plan::cells(
      {count_paths(graph), graph.junctions.size(),
       [&](const arrangement::Options& chosen) { return union_of_all_paths(graph, chosen); },
       [&](const arrangement::Options& chosen) {
         return union_path_by_path(graph, order, chosen);
       }},
      order, options);
}

}  // namespace dodona::star::detail
