// The commands that set one design beside another.

#include <iostream>
#include <sstream>

#include <fmt/format.h>

#include <dodona/request/sweep.hpp>

#include "supervisor.hpp"

namespace dodona::cli {
namespace {

/// A warning that every row has is said once.
void print_row_warnings(const report::Sweep& sweep) {
  std::map<std::string, std::size_t> rows_with;
  for (const report::Sweep::Row& row : sweep.rows) {
    for (const std::string& warning : row.warnings) rows_with[warning] += row.stopped ? 0 : 1;
  }
  const auto done =
      static_cast<std::size_t>(std::ranges::count(sweep.rows, false, &report::Sweep::Row::stopped));
  if (done < sweep.rows.size()) {
    print_warnings(std::array{
        fmt::format("the sweep was stopped after {} of {} rows", done, sweep.rows.size())});
  }
  for (const report::Sweep::Row& row : sweep.rows) {
    if (row.stopped) continue;
    if (row.error) print_warnings(std::array{"with " + sweep.name_of(row) + ", " + *row.error});
    for (const std::string& warning : row.warnings) {
      if (rows_with[warning] < done) {
        print_warnings(std::array{"with " + sweep.name_of(row) + ", " + warning});
      } else if (rows_with[warning]++ == done) {
        print_warnings(std::array{warning});
      }
    }
  }
}

}  // namespace

Exit run_sweep(Call& call) {
  request::Settings& settings = call.settings;
  request::Characterize asked;
  Listing listing;
  bool csv = false;
  asked.declare_for_sweep(settings);
  listing.declare_all(settings);
  settings.flag("csv", "Print CSV", csv);
  asked.input = call.parse();
  asked.check(settings);
  settings.forbid_with("csv", {"json", "words", "witnesses", "rules", "paths", "stats"});
  if (asked.page.path) settings.ignore({"axes"}, "on the report of a sweep");
  if (!settings.given("set"))
    throw InputError("name a parameter and its values, as in --set d=0.4:0.4:1.6");
  report::Sweep sweep = request::plan_sweep(settings.values("set"));
  sweep.command = request::command_for_a_row(settings, asked.input);
  print_warnings(settings.warnings());

  Supervisor supervisor({});
  const auto progress = [&](std::size_t done) {
    supervisor.tell(fmt::format("{} of {} rows", done, sweep.rows.size()));
  };
  const auto render = [&](const star::Characterization& result, const std::stop_token& stop) {
    std::ostringstream out;
    if (listing.style.detail != report::Detail::summary || listing.style.all_rules_follow ||
        listing.paths || listing.costs) {
      (listing.json ? report::write_result : report::print_result)(
          out, result, listing.extras_of(result, stop), listing.style, stop);
    }
    return out.str();
  };
  request::run_sweep(sweep, asked, {supervisor.attach(dd::BuildOptions{}).stop, progress, render});
  supervisor.clear_progress();
  print_row_warnings(sweep);
  (listing.json ? report::write_sweep
   : csv        ? report::write_sweep_csv
                : report::print_sweep)(std::cout, sweep);
  const auto rows_with = [&](star::Verdict verdict) {
    return std::ranges::count(sweep.rows, verdict, &report::Sweep::Row::verdict);
  };
  return Supervisor::exit_status(
      (asked.options.verdict_only ||
       std::ranges::all_of(sweep.rows, &report::Sweep::Row::complete)) &&
          rows_with(star::Verdict::unknown) == 0,
      listing.fail_on_violation && rows_with(star::Verdict::violated) > 0);
}

Exit run_compare(Call& call) {
  request::Settings& settings = call.settings;
  request::Characterize asked;
  bool json = false;
  bool fail_on_new = false;
  asked.options.between_samples = false;
  settings.flag("json", "Print JSON", json);
  settings.flag("fail-on-new", "Exit 1 if the second has a new way of failing", fail_on_new);
  request::declare(settings, asked.options.windows);
  const std::size_t first_for_models = settings.all().size();
  request::declare(settings, asked.reading);
  request::declare(settings, static_cast<arrangement::Options&>(asked.options));
  request::declare(settings, asked.limits, asked.options.build);
  const std::filesystem::path first_input = call.parse();
  if (star::is_result_file(first_input) || star::is_result_file(call.second_input)) {
    for (const request::Setting& one : std::span(settings.all()).subspan(first_for_models))
      settings.ignore({one.name}, "on a saved result");
  }
  print_warnings(settings.warnings());

  const auto result_of = [&](const std::filesystem::path& input) {
    if (star::is_result_file(input)) {
      star::Characterization saved = star::load(input).result;
      return settings.given("windows") ? star::windowed(saved, asked.options.windows) : saved;
    }
    asked.input = input;
    Supervisor supervisor(asked.limits);
    reach::Model model = asked.read_model();
    star::Characterization result =
        star::characterize(std::move(model), supervisor.attach(asked.options));
    supervisor.clear_progress();
    return result;
  };
  const star::Characterization first = result_of(first_input);
  const star::Characterization second = result_of(call.second_input);
  for (const std::string& warning : first.warnings)
    print_warnings(std::array{"in the first, " + warning});
  for (const std::string& warning : second.warnings)
    print_warnings(std::array{"in the second, " + warning});

  const star::Comparison comparison = star::compare(first, second);
  print_warnings(comparison.warnings);
  (json ? report::write_comparison : report::print_comparison)(std::cout, comparison, second);
  return Supervisor::exit_status(comparison.complete, fail_on_new && comparison.novelty);
}

}  // namespace dodona::cli
