#include <iostream>

#include "supervisor.hpp"

namespace dodona::cli {
namespace {

using problems::Integer;
using problems::detail::Findings;

class SolutionsCommand final : public Command {
public:
  SolutionsCommand() {
    settings.flag("optimize", "Find only the optimum, by branch and bound", optimize_);
    settings.count("max-width",
                   "Bound the count from both sides; with --optimize, its width (1024)",
                   options_.max_width);
    order_.declare(settings, "banded, or as for characterize");
    request::declare(settings, limits_, options_);
    settings.group("Output");
    settings.flag("json", "Print JSON", json_);
    settings.flag("stats", "Print what merging or the search cost", stats_);
    exports_.declare(settings);
  }

  void check() override {
    settings.forbid_with("optimize", {"order", "dot", "dddmp"});
    if (options_.max_width == 0) throw InputError({"--max-width"}, "must be at least 1");
    if (order_.name != "banded") choice_ = order_.choice(settings);
    request::check_outputs({exports_.dot, exports_.dddmp}, {input});
  }

  Exit run() override {
    Supervisor supervisor(limits_);
    const problems::Problem problem = problems::read_problem(input);
    options_ = supervisor.attach(options_);
    Findings found = optimize_ ? search(problem, supervisor) : enumerate(problem);
    supervisor.clear_progress();
    found.costs.emplace_back("seconds", supervisor.seconds());
    if (found.diagram) exports_.write(*found.diagram, {input.stem().string(), {}});
    const star::Limit limit = star::detail::limit_of(found.outcome, options_);
    if (json_) {
      report::write_findings(std::cout, found, limit);
    } else {
      report::print_findings(std::cout, found, limit, stats_);
    }
    return Supervisor::exit_status(found.complete, false);
  }

private:
  Findings search(const problems::Problem& problem, Supervisor& supervisor) const {
    if (!problem.objective) throw InputError({input.string()}, "has no objective for --optimize");
    dd::SearchOptions<Integer> options{
        .max_nodes = options_.max_nodes, .stop = options_.stop, .threads = options_.threads};
    if (settings.given("max-width")) options.max_width = options_.max_width;
    options.progress = [&](const dd::Optimum<Integer>& now) {
      const auto text = [](const std::optional<Integer>& value) {
        return value ? value->str() : "none";
      };
      supervisor.tell(fmt::format("best {}, bound {}", text(now.value), text(now.bound)));
    };
    return problems::detail::search(problem, options);
  }

  [[nodiscard]] Findings enumerate(const problems::Problem& problem) const {
    using Then = star::OrderChoice::Then;
    if (choice_.then == Then::best) dd::require_best_order_limit(problem.variable_count);
    const dd::Order order = order_.name == "banded" ? problems::banded_order(problem)
                                                    : choice_.ordering(problem.variable_count);
    Findings found = problems::detail::enumerate(
        problem, order, options_, stats_ ? problems::Method::layered : problems::Method::quickest);
    if (choice_.then == Then::sift) found.diagram = dd::sift(found.diagram.value(), options_.stop);
    if (choice_.then == Then::best)
      found.diagram = dd::best_order(found.diagram.value(), options_.stop);
    return found;
  }

  dd::BuildOptions options_;
  request::OrderRequest order_;
  star::OrderChoice choice_;
  request::Limits limits_;
  request::Exports exports_;
  bool optimize_ = false;
  bool json_ = false;
  bool stats_ = false;
};

}  // namespace

std::unique_ptr<Command> solutions_command() {
  return std::make_unique<SolutionsCommand>();
}

}  // namespace dodona::cli
