#include <iostream>

#include <dodona/request/problems.hpp>
#include <dodona/text/decode.hpp>

#include "supervisor.hpp"

namespace dodona::cli {
namespace {

using problems::Integer;
using problems::detail::Findings;

Findings search(const problems::Problem& problem, const dd::BuildOptions& limits,
                Supervisor& supervisor) {
  dd::SearchOptions<Integer> options{.max_width = limits.max_width,
                                     .max_nodes = limits.max_nodes,
                                     .stop = limits.stop,
                                     .threads = limits.threads};
  options.progress = [&](const dd::Optimum<Integer>& now) {
    const auto text = [](const std::optional<Integer>& value) {
      return value ? value->str() : "none";
    };
    supervisor.tell(fmt::format("best {}, bound {}", text(now.value), text(now.bound)));
  };
  return problems::detail::search(problem, options);
}

/// With no ordering if the user has left the choice open.
star::OrderChoice choice_of(const request::OrderRequest& order, request::Settings& settings,
                            const problems::Problem& problem) {
  for (const auto& [name, ordering] : request::structural_orderings(problem)) {
    if (text::lowercase(order.name.value_or("")) == name) return {ordering};
  }
  const star::OrderChoice choice = order.choice(settings);
  return order.name ? choice : star::OrderChoice{nullptr};
}

Findings enumerate(const problems::Problem& problem, const star::OrderChoice& choice,
                   const dd::BuildOptions& options, problems::Method method) {
  using Then = star::OrderChoice::Then;
  if (choice.then == Then::best) dd::require_best_order_limit(problems::labels(problem).size());
  std::optional<dd::Order> order;
  if (choice.ordering) order = choice.ordering(problem.variable_count);
  Findings found = problems::detail::enumerate(problem, order, options, method);
  if (choice.then == Then::sift) found.diagram = dd::sift(found.diagram.value(), options.stop);
  if (choice.then == Then::best)
    found.diagram = dd::best_order(found.diagram.value(), options.stop);
  return found;
}

}  // namespace

Exit run_solutions(Call& call) {
  request::Settings& settings = call.settings;
  dd::BuildOptions options;
  request::OrderRequest order;
  problems::ReadOptions reading;
  request::Limits limits;
  request::Exports exports;
  bool optimize = false;
  bool json = false;
  bool with_costs = false;
  settings.flag("optimize", "Find only the optimum, by branch and bound", optimize);
  settings.count("max-width", "Bound the count from both sides; with --optimize, its width",
                 options.max_width);
  order.declare(settings, "tree, force, banded, or as for characterize; by default one is chosen");
  request::declare(settings, reading);
  request::declare(settings, limits, options);
  settings.group("Output");
  settings.flag("json", "Print JSON", json);
  settings.flag("stats", "Print what merging or the search cost", with_costs);
  exports.declare(settings);
  const std::filesystem::path input = call.parse();
  settings.forbid_with("optimize", {"order", "dot", "dddmp"});
  if (options.max_width == 0) throw InputError({"--max-width"}, "must be at least 1");
  problems::Problem problem;
  const star::OrderChoice choice = choice_of(order, settings, problem);
  request::check_outputs({exports.dot, exports.dddmp}, {input});

  Supervisor supervisor(limits);
  problem = request::read_problem(settings, input, reading);
  print_warnings(problem.warnings);
  if (optimize && !problem.objective)
    throw InputError({input.string()}, "has no objective for --optimize");
  options = supervisor.attach(options);
  const auto method = with_costs ? problems::Method::layered : problems::Method::quickest;
  Findings found =
      optimize ? search(problem, options, supervisor) : enumerate(problem, choice, options, method);
  supervisor.clear_progress();
  found.costs.emplace_back("seconds", supervisor.seconds());
  const bool labelled = problem.shown || !problem.names.empty();
  if (found.diagram) {
    exports.write(*found.diagram, {input.stem().string(), labelled ? problems::labels(problem)
                                                                   : std::vector<std::string>{}});
  }
  const star::Limit limit = star::detail::limit_of(found.outcome, options);
  json ? report::write_findings(std::cout, problem, found, limit)
       : report::print_findings(std::cout, problem, found, limit, with_costs);
  return Supervisor::exit_status(found.complete, false);
}

}  // namespace dodona::cli
