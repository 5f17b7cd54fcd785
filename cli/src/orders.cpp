#include <iostream>
#include <numeric>

#include "supervisor.hpp"

namespace dodona::cli {
namespace {

class OrdersCommand final : public Command {
public:
  OrdersCommand() {
    settings.count("seeds", "How many random orders (3)", seeds_, 100'000);
    settings.count("seed", "For the first of those (0)", seed_);
    settings.flag("json", "Print JSON", json_);
    settings.flag("csv", "Print CSV", csv_);
    request::declare(settings, limits_, options_.build);
    first_for_models_ = settings.all().size();
    request::declare(settings, reading_);
    request::declare(settings, options_);
    request::declare(settings, options_.windows);
  }

  void check() override {
    settings.forbid_with("json", {"csv"});
    if (problems::is_problem_file(input)) {
      for (const request::Setting& one : std::span(settings.all()).subspan(first_for_models_))
        settings.ignore({one.name}, "on a formula, a 0/1 program or a graph");
    } else if (options_.equivalence != arrangement::Equivalence::structural) {
      settings.ignore({"builder"}, "with this equivalence");
    }
  }

  Exit run() override {
    std::vector<std::uint64_t> seeds(seeds_);
    std::iota(seeds.begin(), seeds.end(), seed_);
    Supervisor supervisor(limits_);
    const star::OrderComparison comparison =
        problems::is_problem_file(input)
            ? compare(problems::read_problem(input), seeds, supervisor.attach(options_.build))
            : star::compare_orders(reach::read_model(input, reading_), seeds,
                                   supervisor.attach(options_));
    supervisor.clear_progress();
    print_warnings(comparison.warnings);
    (json_  ? report::write_orders
     : csv_ ? report::write_orders_csv
            : report::print_orders)(std::cout, comparison);
    return Supervisor::exit_status(comparison.limit == star::Limit::none, false);
  }

private:
  static star::OrderComparison compare(const problems::Problem& problem,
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

  reach::ReadOptions reading_;
  star::Options options_;
  request::Limits limits_;
  std::size_t first_for_models_ = 0;  ///< Of the settings.
  std::size_t seeds_ = 3;
  std::uint64_t seed_ = 0;
  bool json_ = false;
  bool csv_ = false;
};

}  // namespace

std::unique_ptr<Command> orders_command() {
  return std::make_unique<OrdersCommand>();
}

}  // namespace dodona::cli
