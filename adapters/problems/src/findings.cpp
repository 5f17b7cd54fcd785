#include <dodona/problems/detail/findings.hpp>

namespace dodona::problems::detail {
namespace {

/// Adds a bound on the count, and on the objective, from a relaxed diagram if there can be one.
void add_upper_bounds(Findings& found, const Problem& problem, const dd::Built& built,
                      dd::BuildOptions options) {
  const dd::Order& order = built.diagram.order();
  options.narrowing = dd::Narrowing::relax;
  const bool relaxes = built.narrowed && built.outcome == dd::Outcome::complete;
  const dd::Built wider = relaxes ? solutions(problem, order, options) : built;
  const bool bounds = wider.outcome == dd::Outcome::complete;
  const dd::Diagram upper = bounds ? wider.diagram : dd::Diagram::all(order);
  found.count_at_most =
      problem.multiplier *
      dd::count(projection(problem, upper, {.stop = bounds ? options.stop : std::stop_token{}}));
  const auto beyond = problem.objective && !found.complete ? best_of(problem, upper) : std::nullopt;
  if (beyond) found.bound = beyond->value;
}

Findings findings_of(const Problem& problem, const dd::Built& built,
                     const dd::BuildOptions& options) {
  const bool ended = built.outcome == dd::Outcome::complete;
  const dd::Limits limits = ended ? dd::Limits{options.max_nodes, options.stop} : dd::Limits{};
  Findings found{built.outcome, built.complete(), projection(problem, built.diagram, limits)};
  if (problem.objective) found.best = best_of(problem, built.diagram);
  if (options.limits_width() || !built.complete()) add_upper_bounds(found, problem, built, options);
  if (found.complete && !problem.weights.empty())
    found.weighted_count = weighted_count(problem, *found.diagram);
  return found;
}

}  // namespace

Findings enumerate(const Problem& problem, const std::optional<dd::Order>& order,
                   const dd::BuildOptions& options, Method method) {
  const auto [built, ordering] = order ? Chosen{solutions(problem, *order, options, method), ""}
                                       : shown_in_any_order(problem, options, method);
  Findings found;
  try {
    found = findings_of(problem, built, options);
  } catch (const dd::LimitReached& limit) {  // In the projection.
    found =
        findings_of(problem, {dd::Diagram::none(built.diagram.order()), limit.outcome()}, options);
  }
  found.ordering = ordering;
  if (built.questions > 0) {
    found.costs = {{"questions", built.questions},
                   {"merges", built.policy_merges},
                   {"final_pass_merges", built.final_pass_merges},
                   {"merge_seconds", built.merge_seconds}};
  }
  return found;
}

Findings search(const Problem& problem, const dd::SearchOptions<Integer>& options) {
  const dd::Optimum<Integer> optimum = optimize(problem, options);
  Findings found{optimum.outcome, optimum.complete()};
  dd::Word word(problem.variable_count);
  for (dd::Variable variable; variable < optimum.solution.size(); ++variable)
    word.set(variable, optimum.solution[variable] == 1);
  if (optimum.value) found.best = {word, *optimum.value};
  if (!found.complete) found.bound = optimum.bound;
  found.costs = {{"questions", optimum.questions}, {"subproblems", optimum.subproblems}};
  return found;
}

}  // namespace dodona::problems::detail
