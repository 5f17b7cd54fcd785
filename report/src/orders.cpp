#include <fmt/ranges.h>

#include <dodona/report/commands.hpp>
#include <dodona/report/json.hpp>

namespace dodona::report {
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

}  // namespace

void write_orders(std::ostream& out, const star::OrderComparison& comparison) {
  JsonWriter json(out);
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
    json.key("unfinished").objects(comparison.unfinished, [&](const dd::UnfinishedTrial& trial) {
      json.field("name", trial.name);
      json.key("seed").raw(trial.seed ? std::to_string(*trial.seed) : "null");
      json.field("seconds", trial.seconds);
    });
    write_sigma("sigma", comparison.sigma);
    write_sigma("sigma_all", comparison.sigma_all);
  });
}

void write_orders_csv(std::ostream& out, const star::OrderComparison& comparison) {
  out << fmt::format("{},sigma_unreduced,sigma_reduced\n", fmt::join(order_columns(), ","));
  for (const star::OrderTrial& trial : comparison.trials) {
    out << fmt::format("{},{:.1f},{:.1f}\n", fmt::join(row_of(trial), ","),
                       comparison.sigma.unreduced, comparison.sigma.reduced);
  }
}

void print_orders(std::ostream& out, const star::OrderComparison& comparison) {
  std::vector<Row> rows{order_columns()};
  for (const star::OrderTrial& trial : comparison.trials) {
    Row& row = rows.emplace_back(row_of(trial));
    row[2] = abridged(trial.unreduced.nodes);
    row[3] = abridged(trial.unreduced.width);
  }
  for (const auto& [name, seed, seconds] : comparison.unfinished) {
    rows.push_back({name, seed ? std::to_string(*seed) : "", "unfinished", "-", "-", "-", "-", "-",
                    fmt::format("{:.6f}", seconds)});
  }
  print_table(out, rows, 0);
  const auto line = [&](std::string_view over, star::Variation sigma) {
    out << fmt::format("sigma over {}: {:.1f}% unreduced, {:.1f}% reduced\n", over, sigma.unreduced,
                       sigma.reduced);
  };
  out << '\n';
  line("default, middle-first and random", comparison.sigma);
  line("all", comparison.sigma_all);
  if (comparison.limit != star::Limit::none)
    out << "Incomplete: sigma is over the orders that finished within their share of the limits.\n";
}

}  // namespace dodona::report
