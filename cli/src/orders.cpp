#include <iostream>
#include <numeric>

#include <dodona/problems/problems.hpp>
#include <dodona/star/orders.hpp>

#include "commands.hpp"
#include "files.hpp"
#include "print_json.hpp"
#include "print_text.hpp"
#include "supervisor.hpp"

namespace dodona::cli {
namespace {

using Row = std::vector<std::string>;

const Row& order_columns() {
  static const Row columns{"order", "seed",         "unreduced_nodes", "unreduced_width", "nodes",
                           "width", "oracle_calls", "lp_solves",       "seconds"};
  return columns;
}

Row row_of(const star::OrderTrial& trial) {
  return {trial.name,
          trial.seed ? std::to_string(*trial.seed) : "",
          trial.unreduced.nodes.str(),
          trial.unreduced.width.str(),
          std::to_string(trial.nodes),
          std::to_string(trial.width),
          std::to_string(trial.questions),
          std::to_string(trial.lp_solves),
          fmt::format("{:.6f}", trial.seconds)};
}

void print_orders_json(const star::OrderComparison& comparison) {
  JsonWriter json(std::cout);
  const auto write_sigma = [&](std::string_view name, star::Variation sigma) {
    json.key(name).object([&] {
      json.field("unreduced", sigma.unreduced);
      json.field("reduced", sigma.reduced);
    });
  };
  json.object([&] {
    json.field("format", std::size_t{1});
    json.field("complete", comparison.limit == star::Limit::none);
    json.key("orders").objects(comparison.trials, [&](const star::OrderTrial& trial) {
      const Row row = row_of(trial);
      json.field("name", trial.name);
      for (std::size_t i = 1; i < row.size(); ++i)
        json.key(order_columns()[i]).raw(row[i].empty() ? "null" : row[i]);
      write_order(json.key("order"), trial.order);
    });
    write_sigma("sigma", comparison.sigma);
    write_sigma("sigma_all", comparison.sigma_all);
  });
}

void print_orders_csv(const star::OrderComparison& comparison) {
  std::cout << fmt::format("{},sigma_unreduced,sigma_reduced\n", fmt::join(order_columns(), ","));
  for (const star::OrderTrial& trial : comparison.trials) {
    std::cout << fmt::format("{},{:.1f},{:.1f}\n", fmt::join(row_of(trial), ","),
                             comparison.sigma.unreduced, comparison.sigma.reduced);
  }
}

void print_orders_table(const star::OrderComparison& comparison) {
  std::vector<Row> rows{order_columns()};
  for (const star::OrderTrial& trial : comparison.trials) rows.push_back(row_of(trial));
  print_table(std::cout, rows, 0);
  const auto line = [](std::string_view over, star::Variation sigma) {
    std::cout << fmt::format("sigma over {}: {:.1f}% unreduced, {:.1f}% reduced\n", over,
                             sigma.unreduced, sigma.reduced);
  };
  std::cout << '\n';
  line("default, middle-first and random", comparison.sigma);
  line("all", comparison.sigma_all);
  if (comparison.limit != star::Limit::none)
    std::cout << "Incomplete: a limit came before the last order.\n";
}

star::OrderComparison compare_for_problem(const Arguments& arguments,
                                          const std::vector<std::uint64_t>& seeds,
                                          Supervisor& supervisor) {
  const problems::Problem problem = problems::read_problem(arguments.input);
  const dd::BuildOptions options = supervisor.attach(arguments.build.build);
  const auto build = [&](const dd::AnyOrdering& ordering) {
    return problems::solutions(problem, ordering(problem.variable_count), options);
  };
  const auto banded = [&](std::size_t /*count*/) { return problems::banded_order(problem); };
  const dd::OrderComparison compared =
      dd::compare_orders(build, seeds, options.stop, {{"banded", banded}});
  return star::detail::comparison_of(compared, supervisor.limit_of(compared.outcome));
}

}  // namespace

Exit run_orders(const Arguments& arguments) {
  const detail::Stopwatch started;
  std::vector<std::uint64_t> seeds(arguments.seeds);
  std::iota(seeds.begin(), seeds.end(), arguments.seed);
  Supervisor supervisor(arguments, started);
  const star::OrderComparison comparison =
      problems::is_problem_file(arguments.input)
          ? compare_for_problem(arguments, seeds, supervisor)
          : star::compare_orders(read_model(arguments), seeds, supervisor.attach(arguments.build));
  supervisor.clear_progress();
  print_warnings(comparison.warnings);
  (arguments.json           ? print_orders_json
   : arguments.table_as_csv ? print_orders_csv
                            : print_orders_table)(comparison);
  return Supervisor::exit_status(comparison.limit == star::Limit::none, false);
}

}  // namespace dodona::cli
