#include <dodona/core/detail/stopwatch.hpp>
#include <dodona/dd/best_order.hpp>
#include <dodona/dd/compare_orders.hpp>
#include <dodona/dd/scope_order.hpp>
#include <dodona/report/findings.hpp>
#include <dodona/request/problems.hpp>
#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>

namespace dodona::request {
namespace {

using problems::detail::Findings;

/// Its warnings include those of `settings`, such as an option that has no effect on its kind.
problems::Problem with_warnings(Settings& settings, problems::Problem problem) {
  if (!std::holds_alternative<graphs::Graph>(problem.constraints))
    settings.ignore({"weighted"}, "except on a graph");
  if (std::holds_alternative<graphs::Graph>(problem.constraints))
    settings.ignore({"no-projection", "ignore-header"}, "on a graph");
  for (const std::string& warning : settings.warnings()) problem.warnings.push_back(warning);
  for (std::string& warning : problem.warnings) warning = spelt(warning);
  return problem;
}

/// The orderings that come from a problem's constraints. They refer to `problem`.
dd::NamedOrderings structural_orderings(const problems::Problem& problem) {
  return {{"banded", [&](std::size_t /*count*/) { return problems::banded_order(problem); }},
          {"tree", [&](std::size_t count) { return dd::TreeOrder{scopes(problem)}(count); }},
          {"force", [&](std::size_t count) { return dd::ForceOrder{scopes(problem)}(count); }}};
}

/// With no ordering if the user has left the choice open.
star::OrderChoice choice_of(const OrderRequest& order, Settings& settings,
                            const problems::Problem& problem) {
  for (const auto& [name, ordering] : structural_orderings(problem)) {
    if (text::lowercase(order.name.value_or("")) == name) return {ordering};
  }
  const star::OrderChoice choice = order.choice(settings);
  return order.name && choice.then == star::OrderChoice::Then::keep
             ? choice
             : star::OrderChoice{nullptr, choice.then};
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

Findings search(const problems::Problem& problem, const dd::BuildOptions& options,
                const std::function<void(const std::string&)>& tell) {
  dd::SearchOptions<problems::Integer> chosen{.max_width = options.max_width,
                                              .max_nodes = options.max_nodes,
                                              .stop = options.stop,
                                              .threads = options.threads};
  const auto text = [](const auto& value) { return value ? value->str() : "none"; };
  if (tell) {
    chosen.progress = [&](const dd::Optimum<problems::Integer>& now) {
      tell("best " + text(now.value) + ", bound " + text(now.bound));
    };
  }
  return problems::detail::search(problem, chosen);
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

star::OrderComparison compare_orders(Settings& settings, const std::filesystem::path& path,
                                     const problems::ReadOptions& reading,
                                     const std::vector<std::uint64_t>& seeds,
                                     const dd::BuildOptions& options, const Warn& warn) {
  const problems::Problem problem = with_warnings(settings, problems::read_problem(path, reading));
  warn(problem.warnings);
  const auto build = [&](const dd::AnyOrdering& ordering, const dd::BuildOptions& limits) {
    dd::Built built = problems::solutions(problem, ordering(problem.variable_count), limits);
    try {
      built.diagram = problems::projection(problem, built.diagram, {limits.max_nodes, limits.stop});
    } catch (const dd::LimitReached& limit) {
      built.outcome = limit.outcome();
    }
    return built;
  };
  const dd::OrderComparison compared = dd::detail::compare_orders(
      build, seeds, structural_orderings(problem), options, dd::detail::AfterLimit::go_on);
  return star::detail::comparison_of(compared, star::detail::limit_of(compared.outcome, options));
}

std::vector<OrderName> order_names(const std::vector<std::uint64_t>& seeds, bool of_a_problem) {
  const problems::Problem none;
  std::vector<OrderName> names;
  for (const auto& one : dd::detail::contenders(
           seeds, of_a_problem ? structural_orderings(none) : dd::NamedOrderings{}))
    names.push_back({one.name, one.seed});
  for (const auto& one : dd::detail::improvements)
    names.push_back({one.name, {}, one.most_variables});
  return names;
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

Solved Solutions::solve(Settings& settings, const Hooks& hooks) {
  const dodona::detail::Stopwatch watch;
  settings.forbid_with("optimize", {"order", "dot", "dddmp"});
  if (options.max_width == 0) throw InputError({option_named("max-width")}, "must be at least 1");
  choice_of(order, settings, {});
  check_outputs({exports.dot, exports.dddmp}, {input});
  const auto problem = std::make_shared<const problems::Problem>(
      with_warnings(settings, formula ? problems::parse_cnf(*formula, input.string())
                                      : problems::read_problem(input, reading)));
  if (optimize && !problem->objective)
    throw InputError({input.string()}, "has no objective for " + option_named("optimize"));
  hooks.warn(problem->warnings);
  options = hooks.attach(options);
  Settings checked_already;
  Findings found =
      optimize ? request::search(*problem, options, hooks.tell)
               : enumerate(*problem, choice_of(order, checked_already, *problem), options, method);
  const std::vector<std::string> labels = problems::labels(*problem);
  if (found.diagram) {
    const bool labelled = problem->shown || !problem->names.empty();
    exports.write(*found.diagram,
                  {input.stem().string(), labelled ? labels : std::vector<std::string>{}},
                  labelled ? dddmp_names(*problem) : std::vector<std::string>{});
  }
  found.costs.emplace_back("seconds", watch.seconds());
  const star::Limit limit = star::detail::limit_of(found.outcome, options);
  return {found.complete, found.diagram, labels, problem->variable_count,
          [=](std::ostream& out, bool json, bool with_costs) {
            json ? report::write_findings(out, *problem, found, limit)
                 : report::print_findings(out, *problem, found, limit, with_costs);
          }};
}

}  // namespace dodona::request
