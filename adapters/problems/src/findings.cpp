#include <dodona/problems/detail/findings.hpp>

namespace dodona::problems::detail {

Findings enumerate(const Problem& problem, const dd::Order& order, dd::BuildOptions options,
                   Method method) {
  const dd::Built built = solutions(problem, order, options, method);
  Findings found{built.outcome, built.complete(), built.diagram};
  if (problem.objective) found.best = best_of(problem, built.diagram);

  if (options.max_width != dd::BuildOptions{}.max_width || !built.complete()) {
    options.narrowing = dd::Narrowing::relax;
    const bool relaxes = built.narrowed && built.outcome == dd::Outcome::complete;
    const dd::Built wider = relaxes ? solutions(problem, order, options) : built;
    const dd::Diagram upper =
        wider.outcome == dd::Outcome::complete ? wider.diagram : dd::Diagram::all(order);
    found.count_at_most = dd::count(upper);
    const auto beyond =
        problem.objective && !found.complete ? best_of(problem, upper) : std::nullopt;
    if (beyond) found.bound = beyond->value;
  }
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
