#include <algorithm>

#include <dodona/dd/count.hpp>
#include <dodona/dd/words.hpp>
#include <dodona/reach/detail/invariant.hpp>
#include <dodona/reach/detail/pieces.hpp>
#include <dodona/star/queries.hpp>

#include "../query/invariant_margin.hpp"
#include "../windows/windows.hpp"
#include "../words/finest_windows.hpp"
#include "../words/paths.hpp"
#include "mildest.hpp"
#include "points.hpp"
#include "thresholds.hpp"
#include "trials.hpp"

namespace dodona::star {
namespace {

/// Past so many, the states count as one source and the inputs as another.
constexpr std::size_t most_sources = 64;

std::vector<reach::Uncertainty> few_sources(const reach::Model& model) {
  std::vector<reach::Uncertainty> sources = reach::sources_of(model);
  for (const auto kind : {reach::Symbol::Kind::state, reach::Symbol::Kind::input}) {
    if (sources.size() <= most_sources) break;
    reach::Uncertainty joined{
        kind == reach::Symbol::Kind::state ? "the initial states" : "the inputs", kind, {}};
    for (const reach::Uncertainty& one : sources) {
      if (one.kind == kind)
        std::ranges::copy(one.coordinates, std::back_inserter(joined.coordinates));
    }
    if (std::erase_if(sources, [&](const reach::Uncertainty& one) { return one.kind == kind; }) > 0)
      sources.insert(kind == reach::Symbol::Kind::state ? sources.begin() : sources.end(),
                     std::move(joined));
  }
  return sources;
}

/// How far an execution is into the unsafe set at `step`. If its own jumps no longer fit it, it
/// takes those that it must. Nothing if it does not get there.
std::optional<double> depth_at(const reach::Model& model, const reach::Simulator& simulator,
                               reach::Execution execution, reach::Step step) {
  reach::Trajectory run = simulator.run(execution, step);
  if (run.fault && model.hybrid() && model.updates.empty()) {
    execution.path = {.start = execution.path.start};
    simulator.complete(execution, reach::Step{});
    run = simulator.run(execution, step);
  }
  if (run.fault || run.states.size() <= step) return std::nullopt;
  double depth = -HUGE_VAL;
  for (const auto& clause : reach::detail::clauses_of(model.specification.formula)
                                .value_or(std::vector<reach::detail::Clause>{})) {
    if (!clause.steps.contains(step)) continue;
    for (const auto& piece : reach::detail::convex_pieces(
             reach::detail::predicate_of(model, clause.unsafe), run.modes[step])) {
      double least = HUGE_VAL;
      for (const reach::Expression& margin : piece)
        least = std::min(least, simulator.value(margin, run, step));
      depth = std::max(depth, least);
    }
  }
  return std::isfinite(depth) ? std::optional(depth) : std::nullopt;
}

void find_shares(Explanation& explanation, const std::stop_token& stop) {
  const reach::Model& model = *explanation.result.model;
  const std::optional<detail::Deepest> deepest = detail::deepest_of(model, true, stop);
  if (!deepest) return;
  explanation.margin = deepest->margin;
  if (!deepest->execution) return;
  const reach::Simulator simulator(model);
  const reach::Basis basis(model);
  const reach::Execution nominal = detail::nominal_execution(model, basis);
  // The propositions of the search may have read fewer inputs than the model's do.
  reach::Execution worst = *deepest->execution;
  worst.inputs.conservativeResizeLike(nominal.inputs);
  const std::optional<double> whole = depth_at(model, simulator, worst, deepest->step);
  for (Explanation::Source& source : explanation.sources) {
    reach::Execution without = worst;
    for (const std::size_t coordinate : source.what.coordinates) {
      const auto i = static_cast<Eigen::Index>(coordinate);
      if (source.what.kind == reach::Symbol::Kind::state) without.initial(i) = nominal.initial(i);
      if (source.what.kind == reach::Symbol::Kind::input)
        without.inputs.col(i) = nominal.inputs.col(i);
    }
    const std::optional<double> left =
        depth_at(model, simulator, std::move(without), deepest->step);
    if (whole && left) source.share = *whole - *left;
  }
}

/// Over the steps if few words violate, and otherwise over the windows of the overview.
std::optional<Characterization> with_few_ways(const Characterization& steps,
                                              const Options& options) {
  constexpr std::uint64_t questions_a_variable = 4 * few_words;
  constexpr std::uint64_t most_operations = 10'000'000'000;
  const std::vector<Window> parts = detail::windows_of(steps);
  {
    detail::Budget budget({.stop = options.build.stop,
                           .work = questions_a_variable * (parts.size() + 1),
                           .operations = most_operations});
    Options walk = detail::plain_options(options, budget);
    walk.builder = arrangement::Builder::walk;
    walk.build.threads = 1;
    std::optional<Characterization> fine = detail::complete_over(steps, parts, walk);
    if (fine && dd::count(fine->violating) <= few_words) return fine;
  }
  detail::Budget budget({.stop = options.build.stop, .operations = most_operations});
  return detail::complete_over(steps,
                               detail::cut_by_specification(steps, detail::overview_windows(parts)),
                               detail::plain_options(options, budget));
}

void fall_short(Explanation& explanation, std::string warning) {
  explanation.complete = false;
  explanation.result.warnings.push_back(std::move(warning));
}

void find_ways(Explanation& explanation, const Characterization& steps, const Options& options) {
  Characterization& result = explanation.result;
  if (!result.complete() && !detail::asks_for_windows(options)) {
    if (const std::optional<Characterization> few = with_few_ways(steps, options)) {
      detail::set_windows(result, detail::windows_of(*few));
      std::tie(result.graph, result.words, result.violating) =
          std::tie(few->graph, few->words, few->violating);
      result.limit = Limit::none;
      result.count_at_most.reset();
    }
  }
  if (result.violating.empty()) return;
  std::vector<dd::Word> words;
  for (const dd::Word& word : dd::words(result.violating)) {
    if (words.size() == few_words) break;
    words.push_back(word);
  }
  result.graph = detail::graph_of(result);
  explanation.ways = detail::mildest_ways(result, words, options.build.stop);
  if (!result.complete() || dd::count(result.violating) > explanation.ways.size())
    result.warnings.emplace_back("the ways are too many to list, so a milder one may be missing");
}

}  // namespace

Explanation explain(reach::Model model, const Options& options, std::uint64_t seed) {
  const std::stop_token& stop = options.build.stop;
  Options first = options;
  first.verdict_only = !detail::asks_for_windows(options);
  first.by_events = true;
  Explanation explanation{characterize(std::move(model), first)};
  detail::require_words(explanation.result);
  const Characterization steps = detail::over_steps(*explanation.result.unfolding);
  const reach::Model& shown = *steps.model;  // With the values and the steps of the words.
  const std::vector<reach::Uncertainty> sources = few_sources(shown);
  for (const reach::Uncertainty& source : sources) explanation.sources.push_back({source, {}});

  find_ways(explanation, steps, options);
  find_shares(explanation, stop);
  const std::vector<Explanation::Way>& ways = explanation.ways;
  const bool ways_tell = !ways.empty() && explanation.result.complete() &&
                         explanation.result.only.empty() &&
                         dd::count(explanation.result.violating) == ways.size() &&
                         std::ranges::all_of(ways, &Scale::exact, &Explanation::Way::scale);
  explanation.scale = ways_tell ? ways.front().scale : least_scale(shown, stop);
  for (std::size_t i = 0; i < sources.size(); ++i) {
    std::vector<bool> alone(sources.size());
    alone[i] = true;
    explanation.sources[i].limit = detail::least_scale(shown, sources, alone, stop);
  }
  if (explanation.result.verdict() != Verdict::holds && !detail::find_causes(explanation, stop))
    fall_short(explanation, "the search for causes was cut short, so there may be more");
  if (steps.horizon == shown.steps) explanation.random = detail::random_trials(steps, seed, stop);
  if (stop.stop_requested()) {
    fall_short(explanation, "the work was stopped, so some figures are missing or only bounds");
  } else if (!explanation.random) {
    explanation.result.warnings.emplace_back(
        "no random runs were made, since the sets are too thin to draw from");
  }
  if (explanation.result.claim)
    explanation.result.warnings.emplace_back(
        "the figures are those of the samples, for one value of each parameter");
  return explanation;
}

}  // namespace dodona::star
