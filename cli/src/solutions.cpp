#include <iostream>

#include <dodona/request/problems.hpp>

#include "supervisor.hpp"

namespace dodona::cli {

Exit run_solutions(Call& call) {
  request::Solutions asked;
  bool json = false;
  bool with_costs = false;
  asked.declare(call.settings);
  call.settings.flag("json", "Print JSON", json);
  call.settings.flag("stats", "Print what merging or the search cost", with_costs);
  asked.input = call.parse();
  if (with_costs) asked.method = problems::Method::layered;

  Supervisor supervisor(asked.limits);
  const problems::Problem problem = asked.read(call.settings);
  print_warnings(problem.warnings);
  asked.options = supervisor.attach(asked.options);
  problems::detail::Findings found =
      asked.solve(problem, [&](const dd::Optimum<problems::Integer>& now) {
        const auto text = [](const std::optional<problems::Integer>& value) {
          return value ? value->str() : "none";
        };
        supervisor.tell(fmt::format("best {}, bound {}", text(now.value), text(now.bound)));
      });
  supervisor.clear_progress();
  found.costs.emplace_back("seconds", supervisor.seconds());
  const star::Limit limit = star::detail::limit_of(found.outcome, asked.options);
  json ? report::write_findings(std::cout, problem, found, limit)
       : report::print_findings(std::cout, problem, found, limit, with_costs);
  return Supervisor::exit_status(found.complete, false);
}

}  // namespace dodona::cli
