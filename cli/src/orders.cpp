#include <iostream>
#include <numeric>

#include <dodona/request/problems.hpp>

#include "supervisor.hpp"

namespace dodona::cli {

Exit run_orders(Call& call) {
  request::Settings& settings = call.settings;
  reach::ReadOptions reading;
  problems::ReadOptions problem_reading;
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
  request::declare(settings, problem_reading);
  const std::size_t first_for_models = settings.all().size();
  request::declare(settings, reading);
  request::declare(settings, options);
  request::declare(settings, options.windows);
  const std::filesystem::path input = call.parse();
  settings.forbid_with("json", {"csv"});
  const bool is_problem = problem_reading.format || problems::is_problem_file(input);
  if (is_problem) {
    for (const request::Setting& one : std::span(settings.all()).subspan(first_for_models))
      settings.ignore({one.name}, "on a formula, a 0/1 program or a graph");
  } else {
    settings.ignore({"no-projection", "ignore-header", "weighted"}, "on a model");
    if (options.equivalence != arrangement::Equivalence::structural)
      settings.ignore({"builder"}, "with this equivalence");
    print_warnings(settings.warnings());
  }

  std::vector<std::uint64_t> seeds(random_orders);
  std::iota(seeds.begin(), seeds.end(), seed);
  Supervisor supervisor(limits);
  options = supervisor.attach(options);
  const star::OrderComparison comparison =
      is_problem ? request::compare_orders(settings, input, problem_reading, seeds, options.build,
                                           print_warnings)
                 : star::detail::compare_orders(reach::read_model(input, reading), seeds, options,
                                                dd::detail::AfterLimit::go_on);
  supervisor.clear_progress();
  print_warnings(comparison.warnings);
  for (const dd::UnfinishedTrial& trial : comparison.unfinished) {
    if (csv) print_warnings(std::array{"the order " + trial.name + " did not finish"});
  }
  (json  ? report::write_orders
   : csv ? report::write_orders_csv
         : report::print_orders)(std::cout, comparison);
  return Supervisor::exit_status(comparison.limit == star::Limit::none, false);
}

}  // namespace dodona::cli
