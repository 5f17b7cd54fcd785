// The commands that take a saved result.

#include <iostream>

#include <dodona/report/executions.hpp>

#include "commands.hpp"

namespace dodona::cli {
namespace {

class QueryCommand final : public Command {
public:
  QueryCommand() {
    request::declare(settings, questions_);
    listing_.declare(settings);
    settings.file("csv", "Write the answers' executions", csv_);
  }

  void check() override {
    request::check_outputs({csv_}, {input});
    if (csv_ || (questions_.pattern && listing_.json))
      questions_.listing = star::detail::Questions::Listing::all;
    if (questions_.samples == 0) settings.ignore({"seed"}, "without --sample");
    if (!questions_.any() && !questions_.pattern)
      settings.ignore({"proposition"}, "without a question");
  }

  Exit run() override {
    const auto inquiry = star::detail::inquire(star::load(input).result, questions_);
    print_warnings(inquiry.result.warnings);
    print_warnings(inquiry.warnings);
    if (csv_)
      text::write_file(*csv_, [&](std::ostream& out) {
        report::write_csv(out, inquiry.result, inquiry.answers);
      });
    (listing_.json ? report::write_answers : report::print_answers)(
        std::cout, inquiry, questions_, listing_.rules_of(inquiry.scope), listing_.style);
    return listing_.fails(inquiry.result) ? Exit::fault : Exit::finished;
  }

private:
  star::detail::Questions questions_;
  Listing listing_;
  request::Path csv_;
};

class VerifyCommand final : public Command {
public:
  VerifyCommand() { settings.flag("json", "Print JSON", json_); }

  Exit run() override {
    const star::SavedResult saved = star::load(input, star::Damage::report);
    if (!saved.certificates)
      throw InputError({input.string()},
                       "has no certificates; save it again with characterize --certificates");
    star::Verification outcome = star::verify(saved.result, *saved.certificates);
    for (const std::string& sign : saved.damage)
      outcome.faults.push_back("the file is damaged: " + sign);
    if (json_) {
      report::write_verification(std::cout, saved, outcome);
    } else {
      report::print_verification(std::cout, saved, outcome, request::spelt);
    }
    return outcome.sound() ? Exit::finished : Exit::fault;
  }

private:
  bool json_ = false;
};

class ReportCommand final : public Command {
public:
  ReportCommand() {
    settings.file("output,o", "The page", page_.path);
    page_.declare_axes(settings);
  }

  Exit run() override {
    if (!page_.path) throw InputError("--output is required; see --help");
    request::check_outputs({page_.path}, {input});
    const star::Characterization result = star::load(input).result;
    text::write_file(*page_.path, [&](std::ostream& out) { page_.write(out, result, input); });
    return Exit::finished;
  }

private:
  request::PageRequest page_;
};

}  // namespace

std::unique_ptr<Command> query_command() {
  return std::make_unique<QueryCommand>();
}

std::unique_ptr<Command> verify_command() {
  return std::make_unique<VerifyCommand>();
}

std::unique_ptr<Command> report_command() {
  return std::make_unique<ReportCommand>();
}

}  // namespace dodona::cli
