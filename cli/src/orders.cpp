#include <iostream>
#include <numeric>

#include "supervisor.hpp"

namespace dodona::cli {
namespace {

star::OrderComparison compare(const problems::Problem& problem,
                              const std::vector<std::uint64_t>& seeds,
                              const dd::BuildOptions& options) {
  const auto build = [&](const dd::AnyOrdering& ordering) {
    return problems::solutions(problem, ordering(problem.variable_count), options);
  };
  const auto banded = [&](std::size_t /*count*/) { return problems::banded_order(problem); };
  const dd::OrderComparison compared =
      dd::compare_orders(build, seeds, options.stop, {{"banded", banded}});
  return star::detail::comparison_of(compared, star::detail::limit_of(compared.outcome, options));
}

}  // namespace

Exit run_orders(Call& call) {
  request::Settings& settings = call.settings;
  reach::ReadOptions reading;
  star::Options options;
  request::Limits limits;
  std::size_t random_orders = 3;
  std::uint64_t seed = 0;
  bool json = false;
  bool csv = false;
  settings.count("seeds", "How many random orders (3)", random_orders, 100'000);
  settings.count("seed", "For the first of those (0)", seed);
  settings.flag("json", "Print JSON", json);
  settings.flag("csv", "Print CSV", csv);
  request::declare(settings, limits, options.build);
  const std::size_t first_for_models = settings.all().size();
  request::declare(settings, reading);
  request::declare(settings, options);
  request::declare(settings, options.windows);
  const std::filesystem::path input = call.parse();
  settings.forbid_with("json", {"csv"});
  if (problems::is_problem_file(input)) {
    for (const request::Setting& one : std::span(settings.all()).subspan(first_for_models))
      settings.ignore({one.name}, "on a formula, a 0/1 program or a graph");
  } else if (options.equivalence != arrangement::Equivalence::structural) {
    settings.ignore({"builder"}, "with this equivalence");
  }
  print_warnings(settings.warnings());

  std::vector<std::uint64_t> seeds(random_orders);
  std::iota(seeds.begin(), seeds.end(), seed);
  Supervisor supervisor(limits);
  options = supervisor.attach(options);
  const star::OrderComparison comparison =
      problems::is_problem_file(input)
          ? compare(problems::read_problem(input), seeds, options.build)
          : star::compare_orders(reach::read_model(input, reading), seeds, options);
  supervisor.clear_progress();
  print_warnings(comparison.warnings);
  (json  ? report::write_orders
   : csv ? report::write_orders_csv
         : report::print_orders)(std::cout, comparison);
  return Supervisor::exit_status(comparison.limit == star::Limit::none, false);
}

}  // namespace dodona::cli
