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
  const request::Solved solved = asked.solve(
      call.settings,
      {print_warnings, [&](const dd::BuildOptions& options) { return supervisor.attach(options); },
       [&](const std::string& progress) { supervisor.tell(progress); }});
  supervisor.clear_progress();
  solved.print(std::cout, json, with_costs);
  return Supervisor::exit_status(solved.complete, false);
}

}  // namespace dodona::cli
