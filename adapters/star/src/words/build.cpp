#include "build.hpp"

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include <dodona/dd/algebra.hpp>
#include <dodona/dd/best_order.hpp>
#include <dodona/dd/reorder.hpp>
#include <dodona/dd/words.hpp>

#include "../windows/windows.hpp"
#include "events.hpp"
#include "paths.hpp"
#include "violations.hpp"

namespace dodona::star::detail {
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
    result.words = build_words(*result.graph, result.words.order(), options).diagram;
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

/// An order that was meant for all the variables does not fit some of them.
dd::Order order_for(const Characterization& result, const Options& options) {
  const std::size_t count = result.variables.size();
  if (result.horizon < result.model->steps) return dd::DefaultOrder{}(count);
  if (options.order.then == OrderChoice::Then::best) dd::require_best_order_limit(count);
  return dd::make_order(options.order.ordering, count);
}

void take_words(Characterization& result, const Cells& cells, const Options& options) {
  const bool all_steps = result.horizon == result.model->steps;
  result.words = cells.diagram;
  result.statistics += cells.statistics;
  result.limit = !all_steps && result.graph->too_large
                     ? Limit::reach_graph
                     : limit_of(all_steps ? cells.outcome : dd::Outcome::stopped, options.build);
  improve_order(result, options);
  if (!result.complete()) {
    const bool built = cells.outcome == dd::Outcome::complete;
    result.count_at_most =
        most_words(result, built ? dd::count(cells.diagram) : cells.count_at_most);
  }
  result.violating = violations(result);
}

}  // namespace

void read_windows(Characterization& result, dodona::detail::Budget* budget) {
  if (result.last_steps.empty() && result.only.empty()) return;
  const auto table = std::make_shared<lp::Conditions>(*result.graph->conditions);
  reach::ReachGraph graph = windowed_graph(*result.graph, *table, result, budget);
  graph.conditions = table;
  result.graph = std::make_shared<const reach::ReachGraph>(std::move(graph));
}

void find_words(Characterization& result, const Options& options) {
  take_words(result, build_words(*result.graph, order_for(result, options), options), options);
}

void add_word(Characterization& result, const Characterization& steps, const dd::Word& word) {
  const dd::Diagram one = dd::from_words(dd::DefaultOrder{}(word.size()), {word});
  result.words = result.words | over_windows(steps, one, windows_of(result));
  result.violating = violations(result);
}

void rearrange(Characterization& result, const Options& options) {
  if (options.equivalence != Equivalence::structural) return find_words(result, options);
  take_words(result, {dd::reorder(result.words, order_for(result, options), options.build.stop)},
             options);
}

Characterization over_steps(Unfolding unfolding) {
  Characterization result;
  result.model = unfolding.model;
  result.specification = result.model->specification;
  result.graph = unfolding.graph;
  const reach::ReachGraph& steps = *result.graph;
  result.variables = steps.variables;
  result.horizon = steps.horizon;
  result.unsettled = steps.borderline;
  for (std::size_t p = 0; p < steps.doubtful.size(); ++p) {
    for (const auto [first, last] : steps.doubtful[p]) result.doubtful.push_back({p, first, last});
  }
  result.warnings = warnings_for(*result.model, steps);
  std::ranges::move(blocking_caveats(result), std::back_inserter(result.warnings));
  result.depths = std::move(unfolding.depths);
  result.statistics.feasibility = unfolding.work;
  result.unfolding = std::make_shared<const Unfolding>(std::move(unfolding));
  return result;
}

Characterization with_words(Characterization result, const Options& options, reach::Step needed) {
  apply_window_options(result, options);
  read_windows(result);
  if (result.horizon >= needed) {
    find_words(result, options);
  } else {
    take_words(result, {dd::Diagram::none(order_for(result, options)), dd::Outcome::stopped},
               options);
  }
  return result;
}

}  // namespace dodona::star::detail
