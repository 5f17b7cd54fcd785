#include <dodona/dd/best_order.hpp>
#include <dodona/dd/scope_order.hpp>
#include <dodona/request/problems.hpp>
#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>

namespace dodona::request {
namespace {

using problems::detail::Findings;

/// With no ordering if the user has left the choice open.
star::OrderChoice choice_of(const OrderRequest& order, Settings& settings,
                            const problems::Problem& problem) {
  for (const auto& [name, ordering] : structural_orderings(problem)) {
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

/// A variable with no name is called after its number in the file, whatever a projection hides.
std::vector<std::string> dddmp_names(const problems::Problem& problem) {
  std::vector<std::string> names = problems::labels(problem);
  for (std::string& name : names) {
    if (text::parse_count(name)) name.insert(0, "x");
  }
  return names;
}

}  // namespace

void declare(Settings& settings, problems::ReadOptions& reading) {
  using problems::Format;
  settings.group("A formula, a 0/1 program or a graph");
  settings.choice("format", "cnf, opb or graph, whatever the file's name", reading.format,
                  {{"cnf", Format::cnf}, {"opb", Format::opb}, {"graph", Format::graph}});
  settings.flag("no-projection", "Ignore the lines that ask for a projection", reading.projection,
                false);
  settings.flag("ignore-header", "Accept a header that miscounts the clauses",
                reading.ignore_header);
  settings.flag("weighted", "Make a graph's vertex weights its objective", reading.weighted);
}

problems::Problem read_problem(Settings& settings, const std::filesystem::path& path,
                               const problems::ReadOptions& reading) {
  problems::Problem problem = problems::read_problem(path, reading);
  if (!std::holds_alternative<graphs::Graph>(problem.constraints))
    settings.ignore({"weighted"}, "except on a graph");
  if (std::holds_alternative<graphs::Graph>(problem.constraints))
    settings.ignore({"no-projection", "ignore-header"}, "on a graph");
  for (const std::string& warning : settings.warnings()) problem.warnings.push_back(warning);
  for (std::string& warning : problem.warnings) warning = spelt(warning);
  return problem;
}

dd::NamedOrderings structural_orderings(const problems::Problem& problem) {
  return {{"banded", [&](std::size_t /*count*/) { return problems::banded_order(problem); }},
          {"tree", [&](std::size_t count) { return dd::TreeOrder{scopes(problem)}(count); }},
          {"force", [&](std::size_t count) { return dd::ForceOrder{scopes(problem)}(count); }}};
}

void Solutions::declare(Settings& settings) {
  settings.flag("optimize", "Find only the optimum, by branch and bound", optimize);
  settings.count("max-width", "Bound the count from both sides; with --optimize, its width",
                 options.max_width);
  order.declare(settings, "tree, force, banded, or as for characterize; by default one is chosen");
  request::declare(settings, reading);
  request::declare(settings, limits, options);
  settings.group("Output");
  exports.declare(settings);
}

problems::Problem Solutions::read(Settings& settings) {
  settings.forbid_with("optimize", {"order", "dot", "dddmp"});
  if (options.max_width == 0) throw InputError({option_named("max-width")}, "must be at least 1");
  choice_of(order, settings, {});
  check_outputs({exports.dot, exports.dddmp}, {input});
  problems::Problem problem = read_problem(settings, input, reading);
  if (optimize && !problem.objective)
    throw InputError({input.string()}, "has no objective for " + option_named("optimize"));
  return problem;
}

Findings Solutions::solve(const problems::Problem& problem, const Progress& progress) const {
  if (optimize) {
    dd::SearchOptions<problems::Integer> search{.max_width = options.max_width,
                                                .max_nodes = options.max_nodes,
                                                .stop = options.stop,
                                                .threads = options.threads};
    search.progress = progress;
    return problems::detail::search(problem, search);
  }
  Settings checked_already;
  Findings found = enumerate(problem, choice_of(order, checked_already, problem), options, method);
  const bool labelled = problem.shown || !problem.names.empty();
  exports.write(
      found.diagram.value(),
      {input.stem().string(), labelled ? problems::labels(problem) : std::vector<std::string>{}},
      labelled ? dddmp_names(problem) : std::vector<std::string>{});
  return found;
}

}  // namespace dodona::request
