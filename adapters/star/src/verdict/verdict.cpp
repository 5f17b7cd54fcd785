#include "verdict.hpp"

#include <algorithm>

#include <fmt/format.h>

#include <dodona/dd/count.hpp>
#include <dodona/dd/reorder.hpp>
#include <dodona/dd/words.hpp>
#include <dodona/lp/optimize.hpp>
#include <dodona/lp/tolerances.hpp>

#include "../graph/walk.hpp"
#include "../words/build.hpp"
#include "../words/events.hpp"
#include "../words/paths.hpp"
#include "decision.hpp"

namespace dodona::star::detail {
namespace {

using Members = std::span<const lp::Condition>;

/// Words that exist only within a tolerance are rare, so a longer search would add nothing.
constexpr std::size_t most_words_tried = 200;

bool holds_exactly(const lp::Conditions& table, lp::Condition condition, const lp::Point& point) {
  if (table.is_literal(condition)) {
    const double slack =
        table.inequality(condition.negated() ? !condition : condition).slack(point);
    return (slack >= -(lp::tolerance::resolution + table.blur())) != condition.negated();
  }
  if (condition.negated()) return !holds_exactly(table, !condition, point);
  return std::ranges::all_of(table.parts(condition),
                             [&](lp::Condition part) { return holds_exactly(table, part, point); });
}

/// How far a point is within each literal. A strict side counts from the middle of its gap.
std::vector<lp::Form> slacks_of(const lp::Conditions& table, Members members) {
  std::vector<lp::Form> slacks;
  for (const lp::Condition member : members) {
    if (!table.is_literal(member)) continue;
    const lp::Inequality row = table.inequality(member);
    lp::Form& slack = slacks.emplace_back();
    slack.add(-row.sign, {{row.normal.begin(), row.normal.end()}, row.first});
    slack.constant =
        member.negated() ? (row.bound - table.inequality(!member).bound) / 2 : row.bound;
  }
  return slacks;
}

bool has_exact_point(lp::Oracle& oracle, Members members) {
  const lp::Conditions& table = oracle.table();
  const auto is_exact = [&](lp::Point point) {
    for (double& value : point) value = std::clamp(value, -1.0, 1.0);
    point = table.completed(point);
    return std::ranges::all_of(members,
                               [&](lp::Condition one) { return holds_exactly(table, one, point); });
  };
  lp::Region region;
  for (const lp::Condition member : members) region.add(table, member);
  if (!oracle.settle(region)) return false;
  if (is_exact({region.witness().begin(), region.witness().end()})) return true;
  if (const auto inside =
          table.has_definitions() ? arrangement::interior_point(oracle, members) : std::nullopt;
      inside && is_exact(*inside))
    return true;

  const auto deepest = [&](Members cell) {
    const std::vector<lp::Form> slacks = slacks_of(table, cell);
    return slacks.empty() ? lp::Optimum{{}, 2} : lp::maximize(table, {}, slacks);
  };
  const auto best = lp::best_cell(table, members, deepest, -lp::tolerance::aim);
  return best && is_exact(best->point);
}

Characterization gapless_steps(const Characterization& result, const Options& options,
                               reach::Derivation derivation) {
  reach::Model model = *result.model;
  model.specification = result.specification;
  return over_steps(unfold(std::make_shared<const reach::Model>(by_events(std::move(model))),
                           options,
                           {.stop = options.build.stop,
                            .horizon = result.horizon,
                            .derivation = derivation,
                            .gapless = true}));
}

}  // namespace

bool has_exact_violation(const Characterization& result, const reach::ReachGraph& graph) {
  lp::Oracle oracle(*graph.conditions);
  std::size_t tried = 0;
  for (const dd::Word& word : dd::words(result.violating)) {
    const Walk walk{
        .follow = spelling(graph, word),
        .score = feasible_by(oracle),
        .arrive =
            [&](const Trail& to) { return !has_exact_point(oracle, to.conditions.members()); },
        .merge = Walk::Merge::same_conditions};
    if (!walk.run(graph)) return true;
    if (++tried == most_words_tried) break;
  }
  return false;
}

Decision decide_first(const Characterization& steps, const Options& options) {
  Decision decision = decide_steps(steps, options.build.stop);
  if (decision.verdict == Verdict::holds && steps.graph->has_gaps)
    decision.verdict =
        decide_steps(gapless_steps(steps, options, reach::Derivation::builder), options.build.stop)
                    .verdict == Verdict::holds
            ? Verdict::holds
            : Verdict::unknown;
  return decision;
}

Characterization without_gaps(const Characterization& result, const Options& options,
                              reach::Derivation derivation) {
  Characterization steps = gapless_steps(result, options, derivation);
  if (result.decided) {
    steps.words = steps.violating = dd::Diagram::none(dd::DefaultOrder{}(steps.variables.size()));
    steps.limit = Limit::stopped;
    steps.decided = decide_steps(steps, options.build.stop).verdict == Verdict::holds;
    return steps;
  }
  Options coarse{{.backend = options.backend}};
  coarse.build = {.stop = options.build.stop, .threads = options.build.threads};
  // Windows that the specification does not cut keep the verdict, and leave few words to find.
  if (result.model->transitions.empty() || !result.last_steps.empty())
    coarse.windows.kind = WindowChoice::Kind::runs;
  return with_words(std::move(steps), coarse, result.horizon);
}

void cast_doubt(Characterization& result, std::string warning) {
  ++result.unsettled;
  ++result.borderline;
  result.approaches.clear();
  result.warnings.push_back(std::move(warning));
}

void doubt_violations(Characterization& result, std::string warning) {
  cast_doubt(result, std::move(warning));
  result.doubtful.clear();
  for (std::size_t p = 0; p < result.model->propositions.size(); ++p)
    result.doubtful.push_back({p, reach::Step{}, result.horizon});
  result.violating = dd::Diagram::none(result.words.order());
}

void warn_of_fleeting_jumps(Characterization& result, const std::stop_token& stop) {
  constexpr std::uint64_t most_operations = 1'000'000'000;  // A fifth of a second.
  constexpr std::uint64_t operations_a_choice = 10'000;
  const auto has_one = [](const reach::Junction& junction) {
    return std::ranges::any_of(junction.arcs, &reach::Arc::fleeting);
  };
  if (result.violating.empty() || std::ranges::none_of(result.graph->junctions, has_one)) return;
  reach::ReachGraph graph = *result.graph;
  for (reach::Junction& junction : graph.junctions)
    std::erase_if(junction.arcs, [](const reach::Arc& arc) { return arc.fleeting; });
  dodona::detail::Budget budget({.stop = stop, .operations = most_operations});
  lp::Oracle oracle(*graph.conditions, lp::Backend::automatic, budget.token(), &budget);
  const dd::Diagram violating = dd::reorder(result.violating, dd::DefaultOrder{});
  bool found = false;
  const Walk walk{
      .follow = within(graph, violating),
      .score =
          [&](const lp::Conjunction& conditions) {
            budget.compute(operations_a_choice);
            return feasible_by(oracle)(conditions);
          },
      .arrive =
          [&](const Trail& to) { return !(found = oracle.satisfiable(to.conditions.members())); },
      .merge = Walk::Merge::same_future,
      .stop = budget.token()};
  bool searched = false;
  budget.attempt([&] { searched = walk.run(graph); });
  if (found) return;
  result.warnings.push_back(fmt::format(
      "{} a jump that is open only at the instant at which its mode is entered; if no such jump is "
      "meant, make its guard strict",
      searched ? "every violation that was found needs" : "the violations may all need"));
}

bool confirm_verdict(Characterization& result, const Options& options) {
  if (result.verdict() == Verdict::violated && result.borderline > result.unsettled &&
      !has_exact_violation(result, *graph_of(result))) {
    doubt_violations(result,
                     "every violation that was found is within the solvers' tolerance of a "
                     "boundary, and no execution is known to reach it");
  }
  if (result.verdict() != Verdict::holds || result.decided ||
      (result.graph && !result.graph->has_gaps))
    return false;

  const Characterization gapless = without_gaps(result, options);
  result.statistics.feasibility += gapless.statistics.feasibility;
  if (gapless.verdict() == Verdict::holds) return false;
  if (gapless.violating.empty() && !gapless.complete()) {
    result.limit = gapless.limit;
    result.count_at_most = std::max(dd::count(result.words), dd::Count(1));
    result.approaches.clear();
    result.warnings.emplace_back("no word violates, but the search of the gaps was cut short");
    return false;
  }
  cast_doubt(result,
             "an execution between a constraint and its negation may violate the specification, "
             "though no word does; narrow the initial set or the input set, or lower epsilon");
  return true;
}

}  // namespace dodona::star::detail
