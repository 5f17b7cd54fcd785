#include <iostream>

#include "commands.hpp"
#include "files.hpp"
#include "print_json.hpp"
#include "print_text.hpp"
#include "print_words.hpp"
#include "rules.hpp"
#include "supervisor.hpp"

namespace dodona::cli {
namespace {

/// Returns whether every word asked for was printed.
bool print(const star::Characterization& result, const std::optional<star::PathList>& paths,
           const Rules& rules, const Arguments& arguments, const std::stop_token& stop) {
  bool whole = true;
  if (arguments.json) {
    JsonWriter json(std::cout);
    json.object([&] {
      // The words come first, so that the figures can describe a list that was cut short.
      const star::Characterization listed = write_words(json, result, arguments.detail, stop);
      whole = listed.limit == result.limit;
      write_summary(json, listed);
      if (rules) write_rules(json, *rules);
      if (paths) write_paths(json, result, *paths);
      write_statistics(json, result);
    });
    return whole;
  }
  print_verdict(std::cout, result);
  whole = print_words(std::cout, result, arguments, stop);
  if (rules) print_rules(std::cout, result, *rules);
  print_sizes(std::cout, result);
  if (paths) print_paths(std::cout, result, *paths);
  if (arguments.stats) print_statistics(std::cout, result);
  return whole;
}

}  // namespace

Exit run_characterize(const Arguments& arguments) {
  const detail::Stopwatch started;
  reach::Model model = read_model(arguments);
  report_axes(model, arguments);
  Supervisor supervisor(arguments, started);
  star::Characterization result = star::characterize(
      std::move(model), supervisor.attach(with_milp_files(arguments.build, arguments)));
  supervisor.clear_progress();
  if (result.limit == star::Limit::stopped && supervisor.out_of_memory())
    result.limit = star::Limit::memory;

  const bool written = write_files(result, arguments, supervisor.token());
  print_warnings(result.warnings);
  std::optional<star::PathList> paths;
  if (arguments.paths) paths = star::paths(result, star::most_paths, supervisor.token());
  const Rules rules = arguments.rules ? rules_asked_for(result, supervisor.token()) : std::nullopt;
  const bool printed = print(result, paths, rules, arguments, supervisor.token()) &&
                       rules.has_value() == arguments.rules;
  return Supervisor::exit_status(
      result.complete() && (result.verdict() != star::Verdict::unknown || result.unsettled == 0) &&
          written && printed && (!paths || paths->complete),
      arguments.fail_on_violation && result.verdict() == star::Verdict::violated);
}

}  // namespace dodona::cli
