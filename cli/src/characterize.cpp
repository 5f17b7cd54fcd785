#include <iostream>

#include <dodona/report/json.hpp>

#include "supervisor.hpp"

namespace dodona::cli {
namespace {

class CharacterizeCommand final : public Command {
public:
  CharacterizeCommand() {
    request_.declare(settings);
    listing_.declare(settings);
    settings.flag("paths", "List each path through the modes", paths_);
    settings.flag("stats", "Print what the oracles cost; JSON always has it", stats_);
  }

  void check() override {
    request_.input = input;
    request_.check(settings);
  }

  Exit run() override {
    // A witness costs more than finding its word, so those need half of the time.
    Supervisor supervisor(request_.limits,
                          listing_.style.detail == report::Detail::witnesses ? 0.5 : 1);
    reach::Model model = request_.read_model();
    star::Characterization result =
        star::characterize(std::move(model), supervisor.attach(request_.options));
    supervisor.clear_progress();
    const std::stop_token stop = supervisor.token();
    const bool written = request_.write_files(result, stop);
    print_warnings(result.warnings);

    const auto paths =
        paths_ ? std::optional(star::paths(result, star::most_paths, stop)) : std::nullopt;
    const report::Rules rules = listing_.rules_of(result, stop);
    const star::Characterization listed =
        listing_.json ? write(result, paths, rules, stop) : print(result, paths, rules, stop);
    print_warnings(std::span(listed.warnings).subspan(result.warnings.size()));
    const bool in_doubt = result.verdict() == star::Verdict::unknown && result.unsettled > 0;
    return Supervisor::exit_status(listed.complete() && !in_doubt && written &&
                                       (!paths || paths->complete) &&
                                       rules.has_value() == listing_.style.all_rules_follow,
                                   listing_.fails(result));
  }

private:
  using Paths = std::optional<star::PathList>;

  [[nodiscard]] star::Characterization write(const star::Characterization& result,
                                             const Paths& paths, const report::Rules& rules,
                                             const std::stop_token& stop) const {
    star::Characterization listed;
    report::JsonWriter json(std::cout);
    json.object([&] {
      // The words come first, so that the figures can describe a list that was cut short.
      listed = report::write_words(json, result, listing_.style.detail, stop);
      report::write_summary(json, listed);
      if (rules) report::write_rules(json, *rules);
      if (paths) report::write_paths(json, result, *paths);
      report::write_statistics(json, result);
    });
    return listed;
  }

  [[nodiscard]] star::Characterization print(const star::Characterization& result,
                                             const Paths& paths, const report::Rules& rules,
                                             const std::stop_token& stop) const {
    report::print_verdict(std::cout, result, request::spelt);
    star::Characterization listed = report::print_words(std::cout, result, listing_.style, stop);
    if (rules) report::print_rules(std::cout, result, *rules);
    report::print_sizes(std::cout, result);
    if (paths) report::print_paths(std::cout, result, *paths);
    if (stats_) report::print_statistics(std::cout, result);
    return listed;
  }

  request::Characterize request_;
  Listing listing_;
  bool paths_ = false;
  bool stats_ = false;
};

class ConvertCommand final : public Command {
public:
  ConvertCommand() {
    settings.file("output,o", "The YAML file (standard output)", request_.output);
    request::declare(settings, request_.reading);
    request_.reading.needs_specification = false;
  }

  Exit run() override {
    request_.input = input;
    const reach::Model model = request_.read_model();
    print_warnings(model.warnings);
    const auto write = [&](std::ostream& out) { out << reach::write_model(model); };
    request_.output ? text::write_file(*request_.output, write) : write(std::cout);
    return Exit::finished;
  }

private:
  request::Characterize request_;
};

}  // namespace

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

report::Rules Listing::rules_of(const star::Characterization& result,
                                const std::stop_token& stop) const {
  if (!style.all_rules_follow) return std::nullopt;
  report::Rules rules = report::find_rules(result, stop);
  if (!rules) print_warnings(std::array{report::why_no_rules(result, stop)});
  return rules;
}

std::unique_ptr<Command> characterize_command() {
  return std::make_unique<CharacterizeCommand>();
}

std::unique_ptr<Command> convert_command() {
  return std::make_unique<ConvertCommand>();
}

}  // namespace dodona::cli
