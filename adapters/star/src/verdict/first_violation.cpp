#include "first_violation.hpp"

#include <algorithm>

#include <dodona/arrangement/detail/plan.hpp>
#include <dodona/dd/restrict.hpp>

#include "../words/build.hpp"
#include "../words/violations.hpp"
#include "../words/paths.hpp"

namespace dodona::star::detail {
namespace {

namespace plan = arrangement::detail::plan;
using arrangement::Builder;
using arrangement::Equivalence;

/// Has the engine follow the diagram, and build it again without merging.
void undo_merges(arrangement::Cells& cells, dd::BuildOptions options) {
  options.final_pass = dd::Reduction::none;
  const dd::detail::Projection follower{cells.diagram,
                                        std::vector<bool>(cells.diagram.variable_count())};
  const dd::Built built =
      dd::build_layered(follower, follower, dd::NeverMerge{}, cells.diagram.order(), options);
  if (built.complete()) cells.diagram = built.diagram;
  cells.outcome = built.outcome;
}

/// A walk has words from its first moment on.
Options short_walk(const Options& options, std::size_t most_nodes, Budget& budget) {
  const dd::BuildOptions limits = dd::BuildOptions{.max_nodes = most_nodes}.charged_to(budget);
  return {{.backend = options.backend, .build = limits, .builder = Builder::walk}};
}

}  // namespace

arrangement::Cells build_words(const reach::ReachGraph& graph, const dd::Order& order,
                               const Options& options) {
  const bool structural = options.equivalence == Equivalence::structural;
  const bool pairwise = !structural && options.equivalence != Equivalence::none;
  if (graph.straight() || pairwise || (structural && options.builder == Builder::cover))
    return union_path_by_path(graph, order, options);

  Options trial = options;
  if (structural && options.builder == Builder::automatic && has_few_paths(graph)) {
    trial.build.max_nodes =
        std::min(options.build.max_nodes,
                 plan::trial_nodes + plan::trial_nodes_a_junction * graph.junctions.size());
  }
  arrangement::Cells cells = union_of_all_paths(graph, trial);
  if (cells.outcome == dd::Outcome::node_limit && trial.build.max_nodes < options.build.max_nodes)
    return union_path_by_path(graph, order, options);

  cells.diagram = dd::reorder(cells.diagram, order, options.build.stop);
  if (cells.diagram.order() != order) cells.outcome = dd::Outcome::stopped;
  if (!structural && cells.outcome == dd::Outcome::complete) undo_merges(cells, options.build);
  return cells;
}

void FirstViolation::keep_up(reach::Step step) {
  if (found_ || (step < model_->steps && 2 * tried_ >= steps_.size())) return;
  Budget budget({.stop = options_.build.stop});
  try_first_steps(plan::steps_unfolded_again + step / 2, budget);
  if (found_) options_.on_violation(found_->horizon);
}

void FirstViolation::rescue(Characterization& result) {
  // One word takes a node for each variable, and a tighter limit would leave nothing to show.
  const std::size_t nodes = std::max(options_.build.max_nodes, result.variables.size() + 2);
  Budget for_all_steps(allowance_after(result.limit));
  const arrangement::Cells found = union_path_by_path(*result.graph, result.words.order(),
                                                      short_walk(options_, nodes, for_all_steps));
  result.words = result.words | found.diagram;
  result.statistics += found.statistics;
  result.violating = violations(result);
  if (!result.violating.empty()) return;

  // With very many variables not even one word is found, but one over the first steps can be.
  Budget for_first_steps(allowance_after(result.limit));
  try_first_steps(SIZE_MAX, for_first_steps);
  if (!found_) return;
  found_->limit = result.limit;
  if (!found_->count_at_most) found_->count_at_most = dd::count(found_->words);
  result = std::move(*found_);
}

Allowance FirstViolation::allowance_after(Limit limit) const {
  if (limit != Limit::nodes) return {.seconds = plan::rescue_seconds};
  return {.stop = options_.build.stop, .work = plan::rescue_questions};
}

void FirstViolation::try_first_steps(std::size_t most_steps, Budget& budget) {
  while (!found_ && !options_.match && tried_ < steps_.size() && !budget.must_stop()) {
    const std::size_t variables = std::min(steps_.size(), 2 * tried_ + 1);
    const reach::Step horizon = steps_[variables - 1];
    if (unfolded_ + horizon > most_steps) return;
    const std::size_t effort = plan::first_steps_effort + plan::effort_a_variable * variables;
    Budget share = budget.share({.work = effort});
    Options quick = short_walk(options_, effort, share);
    quick.windows = options_.windows;
    if (quick.windows.kind == WindowChoice::Kind::automatic)
      quick.windows = {WindowChoice::Kind::runs};
    Characterization early =
        unfold_and_build(model_, quick, {.stop = share.token(), .horizon = horizon});
    if (!early.violating.empty()) found_ = std::move(early);
    tried_ = variables;
    unfolded_ += horizon;
  }
}

}  // namespace dodona::star::detail
