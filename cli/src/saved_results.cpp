// The commands that take a saved result.

#include <iostream>

#include <dodona/report/executions.hpp>

#include "supervisor.hpp"

namespace dodona::cli {

Exit run_query(Call& call) {
  star::detail::Questions questions;
  Listing listing;
  request::Path csv;
  request::declare(call.settings, questions);
  request::Limits limits;
  request::declare(call.settings, limits);
  listing.declare(call.settings);
  call.settings.file("csv", "Write the answers' executions", csv);
  const std::filesystem::path input = call.parse();
  request::check_outputs({csv}, {input});
  if (csv || (questions.pattern && listing.json))
    questions.listing = star::detail::Questions::Listing::all;
  if (questions.samples == 0) call.settings.ignore({"seed"}, "without --sample");
  if (!questions.any() && !questions.pattern)
    call.settings.ignore({"proposition"}, "without a question");
  print_warnings(call.settings.warnings());

  Supervisor supervisor(limits);
  star::Characterization saved = star::load(input).result;
  const bool searches =
      questions.named.contains("deepest") || questions.named.contains("most-robust");
  const auto inquiry = star::detail::inquire(
      std::move(saved), questions,
      searches ? supervisor.attach(dd::BuildOptions{}).stop : std::stop_token{});
  print_warnings(inquiry.result.warnings);
  print_warnings(inquiry.warnings);
  if (csv)
    text::write_file(*csv,
                     [&](auto& out) { report::write_csv(out, inquiry.result, inquiry.answers); });
  (listing.json ? report::write_answers : report::print_answers)(
      std::cout, inquiry, questions, listing.rules_of(inquiry.scope), listing.style);
  return Supervisor::exit_status(inquiry.complete, listing.fails(inquiry.result));
}

Exit run_verify(Call& call) {
  bool json = false;
  call.settings.flag("json", "Print JSON", json);
  const std::filesystem::path input = call.parse();

  const star::SavedResult saved = star::load(input, star::Damage::report);
  if (!saved.certificates)
    throw InputError({input.string()},
                     "has no certificates; save it again with characterize --certificates");
  star::Verification outcome = star::verify(saved.result, *saved.certificates);
  for (const std::string& sign : saved.damage)
    outcome.faults.push_back("the file is damaged: " + sign);
  json ? report::write_verification(std::cout, saved, outcome)
       : report::print_verification(std::cout, saved, outcome, request::spelt);
  return outcome.sound() ? Exit::finished : Exit::fault;
}

Exit run_report(Call& call) {
  request::PageRequest page;
  call.settings.file("output,o", "The page", page.path);
  page.declare_axes(call.settings);
  const std::filesystem::path input = call.parse();
  if (!page.path) throw InputError("--output is required; see --help");
  request::check_outputs({page.path}, {input});

  const star::Characterization result = star::load(input).result;
  text::write_file(*page.path, [&](std::ostream& out) { page.write(out, result, input); });
  return Exit::finished;
}

}  // namespace dodona::cli
