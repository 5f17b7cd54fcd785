#include <algorithm>
#include <set>
#include <utility>

#include <fmt/core.h>

#include <dodona/core/detail/stopwatch.hpp>
#include <dodona/dd/algebra.hpp>
#include <dodona/dd/best_order.hpp>
#include <dodona/lp/tolerances.hpp>

#include "approaches.hpp"
#include "plan.hpp"
#include "verdict.hpp"
#include "violations.hpp"
#include "windows.hpp"
#include "words_of_graph.hpp"

namespace dodona::star {
namespace {

using arrangement::Cells;
using arrangement::Equivalence;

void improve_order(Characterization& result, const Options& options) {
  if (options.order.then == OrderChoice::Then::keep || !result.complete()) return;
  const std::stop_token& stop = options.build.stop;
  const bool sift = options.order.then == OrderChoice::Then::sift;
  result.words = sift ? dd::sift(result.words, stop) : dd::best_order(result.words, stop);
  if (stop.stop_requested()) {
    result.limit = Limit::stopped;
    result.warnings.emplace_back(
        "every word was found, but the search for a better order was cut short");
  } else if (options.equivalence == Equivalence::none) {
    result.words = detail::build_words(*result.graph, result.words.order(), options).diagram;
    if (stop.stop_requested()) result.limit = Limit::stopped;
  }
}

void warn_of_equality_guards(const reach::Model& model, std::vector<std::string>& warnings) {
  for (const reach::Transition& transition : model.transitions) {
    for (const reach::Predicate* leaf : transition.guard.leaves()) {
      if (!model.dt || leaf->kind != reach::Predicate::Kind::equals_zero) continue;
      warnings.push_back(fmt::format(
          "the guard {} from {} to {} is an equality, which sampling can step over; such "
          "executions miss the jump",
          model.print(*leaf), model.modes[transition.from].name, model.modes[transition.to].name));
    }
  }
}

std::vector<std::string> warnings_for(const reach::Model& model, const reach::ReachGraph& graph) {
  std::vector<std::string> warnings = model.warnings;
  if (model.jumps == reach::Jumps::sampled) warn_of_equality_guards(model, warnings);
  warnings.insert(warnings.end(), graph.warnings.begin(), graph.warnings.end());
  if (graph.borderline > 0) warnings.push_back(graph.doubt);
  if (graph.last_reached < graph.horizon) {
    warnings.push_back(
        fmt::format("every execution blocks by step {} of {}: no invariant or guard lets it go on, "
                    "so the verdict says nothing about later steps",
                    std::size_t{graph.last_reached}, model.steps));
  }
  std::set<std::string> said;
  std::erase_if(warnings, [&](const std::string& warning) { return !said.insert(warning).second; });
  return warnings;
}

/// With no better bound from the build, each reading that the specification makes can go two ways.
dd::Count most_words(const Characterization& result, const std::optional<dd::Count>& from_build) {
  const reach::Model& model = *result.model;
  std::size_t unread = 0;
  for (const auto& ranges :
       reach::steps_read(model.specification.formula, model.propositions.size())) {
    for (const auto& [first, last] : ranges)
      unread += last > result.horizon ? last + 1 - std::max(first, result.horizon.next()) : 0;
  }
  const dd::Count all = dd::Count(1) << result.variables.size();
  return std::min(from_build.value_or(all), all) << unread;
}

Characterization with_finest_gaps(reach::Model model, Options options) {
  model.warnings.push_back(
      fmt::format("epsilon is lowered to {}, since gaps of {} hide the verdict",
                  lp::tolerance::finest_epsilon, model.epsilon));
  model.epsilon = lp::tolerance::finest_epsilon;
  options.order = {};  // An order that was meant for some variables need not fit more of them.
  return characterize(std::move(model), options);
}

}  // namespace

std::string_view to_string(Verdict verdict) {
  return std::array{"holds", "violated", "unknown"}.at(static_cast<std::size_t>(verdict));
}

std::string_view to_string(Limit limit) {
  return std::array{"none", "stopped", "nodes", "reach_graph", "memory"}.at(
      static_cast<std::size_t>(limit));
}

Limit detail::limit_of(dd::Outcome outcome, const dd::BuildOptions& options) {
  if (outcome == dd::Outcome::complete) return Limit::none;
  if (outcome == dd::Outcome::node_limit) return Limit::nodes;
  return options.account != nullptr && options.account->out_of_memory() ? Limit::memory
                                                                        : Limit::stopped;
}

std::string Characterization::label(const Window& window) const {
  return fmt::format(
      "{}@{}{}", model->propositions[window.proposition].name, std::size_t{window.first},
      window.last > window.first ? fmt::format("-{}", std::size_t{window.last}) : "");
}

Characterization detail::unfold_and_build(std::shared_ptr<const reach::Model> model,
                                          const Options& options, reach::UnfoldOptions unfolding) {
  Characterization result;
  result.specification = model->specification;
  result.model = std::move(model);

  reach::SolverJudge judge(options.backend);
  detail::Approaches approaches(*result.model, *judge.table());
  if (result.model->dt && !unfolding.horizon)
    unfolding.observe = [&](const reach::Snapshot& set) { approaches.look(set); };
  unfolding.shortcuts = true;
  unfolding.diagnose = !unfolding.gapless;
  reach::ReachGraph steps = reach::unfold(*result.model, judge, unfolding);
  result.variables = steps.variables;
  result.horizon = steps.horizon;
  result.unsettled = steps.borderline;
  for (std::size_t p = 0; p < steps.doubtful.size(); ++p) {
    for (const auto [first, last] : steps.doubtful[p]) result.doubtful.push_back({p, first, last});
  }
  result.warnings = warnings_for(*result.model, steps);
  detail::apply_window_options(result, options);
  result.graph = std::make_shared<const reach::ReachGraph>(
      detail::windowed_graph(std::move(steps), *judge.table(), result));
  const reach::ReachGraph& graph = *result.graph;

  // An order that was meant for all the variables does not fit some of them.
  const bool all_steps = graph.horizon == result.model->steps;
  const std::size_t count = graph.variables.size();
  const dd::Order order =
      all_steps ? dd::make_order(options.order.ordering, count) : dd::DefaultOrder{}(count);
  if (all_steps && options.order.then == OrderChoice::Then::best)
    dd::require_best_order_limit(count);

  const bool builds = all_steps || graph.horizon == unfolding.horizon;
  Cells cells = builds ? build_words(graph, order, options) : Cells{dd::Diagram::none(order)};
  result.words = cells.diagram;
  result.statistics = std::move(cells.statistics);
  result.limit = !all_steps && graph.too_large
                     ? Limit::reach_graph
                     : limit_of(all_steps ? cells.outcome : dd::Outcome::stopped, options.build);
  improve_order(result, options);
  if (!result.complete()) {
    const bool built = builds && cells.outcome == dd::Outcome::complete;
    result.count_at_most =
        most_words(result, built ? dd::count(cells.diagram) : cells.count_at_most);
  }
  result.violating = detail::violations(result);
  if (result.verdict() == Verdict::holds) approaches.report(result);
  result.statistics.feasibility += judge.oracle().work();
  return result;
}

Characterization characterize(reach::Model model, const Options& options) {
  const dodona::detail::Stopwatch watch;
  const auto shared = std::make_shared<const reach::Model>(std::move(model));
  detail::FirstViolation first(shared, options);
  const auto progress = [&](reach::Step step) {
    if (options.on_step) options.on_step(step);
    if (options.on_violation) first.keep_up(step);
  };
  Characterization result = detail::unfold_and_build(
      shared, options,
      {.stop = options.build.stop, .progress = progress, .on_variable = [&](reach::Reading found) {
         first.note(found);
       }});
  if (!result.complete() && result.violating.empty()) first.rescue(result);

  result.borderline = result.unsettled + result.statistics.feasibility.borderline;
  const bool swallowed = result.verdict() == Verdict::holds && result.words.empty();
  if ((swallowed || detail::confirm_verdict(result, options)) &&
      shared->epsilon > lp::tolerance::finest_epsilon) {
    Characterization closer = with_finest_gaps(*shared, options);
    if (swallowed || closer.verdict() == Verdict::violated) result = std::move(closer);
  }
  if (result.complete() && result.words.empty()) {
    if (!result.only.empty())
      throw InputError({option_named("match")}, "no execution fits this pattern");
    throw InputError(result.model->origin,
                     "every execution lies between a constraint and its negation; lower epsilon");
  }
  result.seconds = watch.seconds();
  return result;
}

}  // namespace dodona::star
