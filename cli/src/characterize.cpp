#include <iostream>

#include <dodona/report/explanation.hpp>
#include <dodona/report/json.hpp>

#include "supervisor.hpp"

namespace dodona::cli {

Exit run_characterize(Call& call) {
  request::Characterize asked;
  Listing listing;
  asked.declare(call.settings);
  listing.declare_all(call.settings);
  asked.input = call.parse();
  asked.check(call.settings);
  print_warnings(call.settings.warnings());

  // A witness costs more than finding its word, so those need half of the time.
  Supervisor supervisor(asked.limits, listing.style.detail == report::Detail::witnesses ? 0.5 : 1);
  reach::Model model = asked.read_model();
  star::Characterization result =
      star::characterize(std::move(model), supervisor.attach(asked.options));
  supervisor.clear_progress();
  const std::stop_token stop = supervisor.token();
  const bool written = asked.write_files(result, stop);
  print_warnings(result.warnings);

  const report::Extras extras = listing.extras_of(result, stop);
  const star::Characterization listed =
      (listing.json ? report::write_result : report::print_result)(std::cout, result, extras,
                                                                   listing.style, stop);
  print_warnings(std::span(listed.warnings).subspan(result.warnings.size()));
  const bool in_doubt = result.verdict() == star::Verdict::unknown &&
                        (result.unsettled > 0 || (result.claim && result.only.empty()));
  const bool whole = written && (!extras.paths || extras.paths->complete) &&
                     extras.rules.has_value() == listing.style.all_rules_follow;
  const bool answered = listed.complete() ||
                        (asked.options.verdict_only && result.verdict() != star::Verdict::unknown);
  return Supervisor::exit_status(answered && whole && !in_doubt, listing.fails(result));
}

Exit run_explain(Call& call) {
  request::Characterize asked;
  Listing listing;
  asked.declare(call.settings);
  call.settings.group("Output");
  call.settings.flag("json", "Print JSON", listing.json);
  call.settings.flag("fail-on-violation", "Exit 1 if the specification is violated",
                     listing.fail_on_violation);
  asked.input = call.parse();
  asked.order.seeds_runs = true;
  asked.check(call.settings);
  print_warnings(call.settings.warnings());

  Supervisor supervisor(asked.limits);
  reach::Model model = asked.read_model();
  asked.options.build = supervisor.attach(asked.options.build);
  star::Explanation explanation = star::explain(std::move(model), asked.options, asked.order.seed);
  supervisor.clear_progress();
  const bool written = asked.write_files(explanation.result, supervisor.token(), &explanation);
  print_warnings(explanation.result.warnings);
  if (listing.json) {
    report::JsonWriter json(std::cout);
    json.object([&] { report::write_explanation(json, explanation); });
  } else {
    report::print_explanation(std::cout, explanation);
  }
  return Supervisor::exit_status(
      written && explanation.complete && explanation.result.verdict() != star::Verdict::unknown,
      listing.fails(explanation.result));
}

Exit run_convert(Call& call) {
  request::Characterize asked;
  asked.reading.needs_specification = false;
  call.settings.file("output,o", "The YAML file (standard output)", asked.output);
  request::declare(call.settings, asked.reading);
  asked.input = call.parse();

  const reach::Model model = asked.read_model();
  print_warnings(model.warnings);
  const auto write = [&](std::ostream& out) { out << reach::write_source(model); };
  asked.output ? text::write_file(*asked.output, write) : write(std::cout);
  return Exit::finished;
}

void Listing::declare(request::Settings& settings) {
  settings.group("Output");
  settings.flag("json", "Print JSON", json);
  settings.flag("words", "Print every word",
                [this] { style.detail = std::max(style.detail, report::Detail::words); });
  settings.flag("witnesses", "Print every word with an execution",
                [this] { style.detail = report::Detail::witnesses; });
  settings.flag("rules", "Print the rules that exclude all other words", style.all_rules_follow);
  settings.flag("fail-on-violation", "Exit 1 if the specification is violated", fail_on_violation);
}

void Listing::declare_all(request::Settings& settings) {
  declare(settings);
  settings.flag("paths", "List each path through the modes", paths);
  settings.flag("stats", "Print what the oracles cost; JSON always has it", costs);
}

report::Extras Listing::extras_of(const star::Characterization& result,
                                  const std::stop_token& stop) const {
  report::Extras extras{.rules = rules_of(result, stop), .costs = costs};
  if (paths) extras.paths = star::paths(result, star::most_paths, stop);
  return extras;
}

report::Rules Listing::rules_of(const star::Characterization& result,
                                const std::stop_token& stop) const {
  if (!style.all_rules_follow) return std::nullopt;
  report::Rules rules = report::find_rules(result, stop);
  if (!rules) print_warnings(std::array{report::why_no_rules(result, stop)});
  return rules;
}

}  // namespace dodona::cli
