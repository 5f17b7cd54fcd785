#include "first_violation.hpp"

#include <algorithm>

#include "../words/paths.hpp"
#include "../words/violations.hpp"

namespace dodona::star::detail {
namespace {

using arrangement::Builder;

constexpr std::uint64_t rescue_questions = 50'000;
constexpr std::size_t first_steps_effort = 2'000;  ///< In nodes, and in questions.
constexpr std::size_t effort_a_variable = 4;       ///< Enough for one word, and a second.

/// A walk has words from its first moment on.
Options short_walk(const Options& options, std::size_t most_nodes, Budget& budget) {
  const dd::BuildOptions limits = dd::BuildOptions{.max_nodes = most_nodes}.charged_to(budget);
  return {{.backend = options.backend, .build = limits, .builder = Builder::walk}};
}

}  // namespace

Allowance allowance_after(Limit limit, const std::stop_token& stop, Allowance counted) {
  // Only a run that has reached the limit on nodes must repeat. Any other is in a hurry.
  constexpr double grace_seconds = 0.25;
  counted.stop = stop;
  return limit == Limit::nodes ? counted : Allowance{.seconds = grace_seconds};
}

void FirstViolation::keep_up(reach::Step step, const std::function<reach::ReachGraph()>& so_far) {
  if (found_ || tried_ == variables_ || (step < model_->steps && 2 * tried_ >= variables_)) return;
  Budget budget({.stop = options_.build.stop});
  try_first_steps(so_far(), budget);
  if (found_) options_.on_violation(found_->horizon);
}

void FirstViolation::rescue(Characterization& result) {
  // One word takes a node for each variable, and a tighter limit would leave nothing to show.
  const std::size_t nodes = std::max(options_.build.max_nodes, result.variables.size() + 2);
  const Allowance allowance =
      allowance_after(result.limit, options_.build.stop, {.work = rescue_questions});
  Budget for_all_steps(allowance);
  const arrangement::Cells found = union_path_by_path(*result.graph, result.words.order(),
                                                      short_walk(options_, nodes, for_all_steps));
  result.words = result.words | found.diagram;
  result.statistics += found.statistics;
  result.violating = violations(result);
  if (!result.violating.empty()) return;

  // With very many variables not even one word is found, but one over the first steps can be.
  Budget for_first_steps(allowance);
  try_first_steps(*result.unfolding->graph, for_first_steps);
  if (!found_) return;
  found_->limit = result.limit;
  found_->overview = result.overview;
  if (!found_->count_at_most) found_->count_at_most = dd::count(found_->words);
  result = std::move(*found_);
}

void FirstViolation::try_first_steps(const reach::ReachGraph& graph, Budget& budget) {
  while (!found_ && !options_.match && tried_ < graph.variables.size() && !budget.must_stop()) {
    const std::size_t variables = std::min(graph.variables.size(), 2 * tried_ + 1);
    const reach::Step horizon = graph.variables[variables - 1].step;
    const std::size_t effort = first_steps_effort + effort_a_variable * variables;
    Budget share = budget.share({.work = effort});
    Options quick = short_walk(options_, effort, share);
    quick.windows = options_.windows;
    if (quick.windows.kind == WindowChoice::Kind::automatic)
      quick.windows = {WindowChoice::Kind::runs};
    const auto part = std::make_shared<const reach::ReachGraph>(first_steps(graph, horizon));
    Characterization early = with_words(over_steps({model_, part}), quick, horizon);
    if (!early.violating.empty()) found_ = std::move(early);
    tried_ = variables;
  }
}

}  // namespace dodona::star::detail
