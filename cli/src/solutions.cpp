#include <iostream>

#include <dodona/dd/best_order.hpp>
#include <dodona/problems/problems.hpp>

#include "commands.hpp"
#include "files.hpp"
#include "print_json.hpp"
#include "print_text.hpp"
#include "supervisor.hpp"

namespace dodona::cli {
namespace {

using problems::Integer;

/// What either method has found.
struct Findings {
  dd::Outcome outcome = dd::Outcome::complete;
  bool complete = true;
  std::optional<dd::Diagram> diagram{};
  std::optional<dd::Count> count_at_most{};
  std::optional<problems::Solution> best{};
  std::optional<Integer> bound{};
  /// Names, and values in JSON.
  std::vector<std::pair<std::string, std::string>> costs{};
};

Findings search(const problems::Problem& problem, const Arguments& arguments,
                Supervisor& supervisor) {
  if (!problem.objective)
    throw InputError({arguments.input.string()}, "has no objective for --optimize");
  const dd::BuildOptions limits = supervisor.attach(arguments.build.build);
  dd::SearchOptions<Integer> options{
      .max_nodes = limits.max_nodes, .stop = limits.stop, .threads = limits.threads};
  options.max_width = arguments.max_width.value_or(options.max_width);
  options.progress = [&](const dd::Optimum<Integer>& now) {
    const auto text = [](const std::optional<Integer>& value) {
      return value ? value->str() : "none";
    };
    supervisor.tell(fmt::format("best {}, bound {}", text(now.value), text(now.bound)));
  };
  const dd::Optimum<Integer> optimum = problems::optimize(problem, options);
  Findings found{optimum.outcome, optimum.complete()};
  dd::Word word(problem.variable_count);
  for (dd::Variable variable; variable < optimum.solution.size(); ++variable)
    word.set(variable, optimum.solution[variable] == 1);
  if (optimum.value) found.best = {word, *optimum.value};
  if (!found.complete) found.bound = optimum.bound;
  found.costs = {{"questions", std::to_string(optimum.questions)},
                 {"subproblems", std::to_string(optimum.subproblems)}};
  return found;
}

Findings enumerate(const problems::Problem& problem, const Arguments& arguments,
                   Supervisor& supervisor) {
  using Then = star::OrderChoice::Then;
  const star::OrderChoice& choice = arguments.build.order;
  if (choice.then == Then::best) dd::require_best_order_limit(problem.variable_count);
  const dd::Order order = arguments.order == "banded" ? problems::banded_order(problem)
                                                      : choice.ordering(problem.variable_count);
  dd::BuildOptions options = supervisor.attach(arguments.build.build);
  options.max_width = arguments.max_width.value_or(options.max_width);
  const dd::Built built =
      problems::solutions(problem, order, options,
                          arguments.stats ? problems::Method::layered : problems::Method::quickest);

  Findings found{built.outcome, built.complete(), built.diagram};
  if (choice.then == Then::sift) found.diagram = dd::sift(built.diagram, options.stop);
  if (choice.then == Then::best) found.diagram = dd::best_order(built.diagram, options.stop);
  if (problem.objective) found.best = problems::best_of(problem, built.diagram);
  if (arguments.max_width || !built.complete()) {
    options.narrowing = dd::Narrowing::relax;
    const bool relaxes = built.narrowed && built.outcome == dd::Outcome::complete;
    const dd::Built wider = relaxes ? problems::solutions(problem, order, options) : built;
    const dd::Diagram upper =
        wider.outcome == dd::Outcome::complete ? wider.diagram : dd::Diagram::all(order);
    found.count_at_most = dd::count(upper);
    const auto beyond =
        problem.objective && !built.complete() ? problems::best_of(problem, upper) : std::nullopt;
    if (beyond) found.bound = beyond->value;
  }
  if (built.questions > 0) {
    found.costs = {{"questions", std::to_string(built.questions)},
                   {"merges", std::to_string(built.policy_merges)},
                   {"final_pass_merges", std::to_string(built.final_pass_merges)},
                   {"merge_seconds", fmt::format("{:.6f}", built.merge_seconds)}};
  }
  return found;
}

void print_findings_json(const Findings& found, star::Limit limit) {
  JsonWriter json(std::cout);
  json.object([&] {
    json.field("format", std::size_t{1});
    json.field("complete", found.complete);
    if (!found.complete)
      json.field("limit", limit == star::Limit::none ? "width" : to_string(limit));
    if (found.diagram) {
      json.field("count", dd::count(*found.diagram).str());
      json.field("nodes", found.diagram->node_count());
      json.field("width", found.diagram->width());
      write_order(json.key("order"), found.diagram->order());
    }
    if (found.count_at_most) json.field("count_at_most", found.count_at_most->str());
    if (found.best) {
      json.key("optimum").raw(found.best->value.str());
      json.field("solution", found.best->word.str());
    }
    if (found.bound) json.key("bound").raw(found.bound->str());
    json.key("stats").object([&] {
      for (const auto& [name, value] : found.costs) json.key(name).raw(value);
    });
  });
}

void print_findings(const Findings& found, star::Limit limit, bool with_costs) {
  if (found.diagram) {
    const bool between = !found.complete && found.count_at_most;
    std::cout << (between ? "At least " : "") << counted(dd::count(*found.diagram), "solution")
              << (between ? ", and at most " + abridged(*found.count_at_most) : "")
              << fmt::format(".\nDiagram: {} nodes, width {}.\n", found.diagram->node_count(),
                             found.diagram->width());
  } else if (!found.best) {
    std::cout << (found.complete ? "There is no solution.\n" : "No solution was found.\n");
  }
  if (found.best) {
    std::cout << (found.complete ? "Optimum: " : "Best found: ") << found.best->value
              << ", with these variables at 1:";
    for (dd::Variable variable; variable < found.best->word.size(); ++variable) {
      if (found.best->word[variable]) std::cout << ' ' << variable + 1;
    }
    std::cout << '\n';
  }
  if (found.bound) std::cout << "No solution is better than " << *found.bound << ".\n";
  if (!found.complete)
    std::cout << "Incomplete: "
              << (limit == star::Limit::none ? "the width limit was reached" : cause_of(limit))
              << ".\n";
  for (const auto& [name, value] : found.costs) {
    if (with_costs) std::cout << name << ": " << value << '\n';
  }
}

}  // namespace

Exit run_solutions(const Arguments& arguments) {
  const detail::Stopwatch started;
  const problems::Problem problem = problems::read_problem(arguments.input);
  Supervisor supervisor(arguments, started);
  Findings found = (arguments.optimize ? search : enumerate)(problem, arguments, supervisor);
  supervisor.clear_progress();
  found.costs.emplace_back("seconds", fmt::format("{:.6f}", started.seconds()));
  if (found.diagram)
    export_diagram(arguments, *found.diagram, {arguments.input.stem().string(), {}});
  if (arguments.json) {
    print_findings_json(found, supervisor.limit_of(found.outcome));
  } else {
    print_findings(found, supervisor.limit_of(found.outcome), arguments.stats);
  }
  return Supervisor::exit_status(found.complete, false);
}

}  // namespace dodona::cli
