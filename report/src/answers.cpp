#include <fmt/ranges.h>

#include <dodona/report/commands.hpp>
#include <dodona/report/executions.hpp>
#include <dodona/report/json.hpp>

namespace dodona::report {
namespace {

using star::detail::Answer;

/// Such as "at steps 3-5", or for windows "in the windows from steps 3, 12".
std::string where(const star::Characterization& result, const std::vector<reach::Step>& steps) {
  if (result.last_steps.empty() || steps.empty()) return "at " + step_list(steps);
  return fmt::format("in the window{} from {}", steps.size() == 1 ? "" : "s", step_list(steps));
}

std::string remark_on(const Answer& answer, const reach::Model& model) {
  if (answer.figures.contains("radius"))
    return fmt::format("; radius {:.6g} of each half-range", answer.figures.at("radius"));
  if (!answer.figures.contains("depth")) return "";
  std::vector<std::string> values;
  for (const auto& [quantity, value] : answer.quantities) {
    const std::string shown = fmt::format("{} = {:.6g}", model.print(quantity), value);
    if (std::ranges::count(values, shown) == 0) values.push_back(shown);
  }
  return fmt::format("; {} at step {:.0f}, a depth of {:.6g}", fmt::join(values, ", "),
                     answer.figures.at("step"), answer.figures.at("depth"));
}

}  // namespace

star::Characterization write_result(std::ostream& out, const star::Characterization& result,
                                    const Extras& extras, const WordStyle& style,
                                    const std::stop_token& stop) {
  star::Characterization listed;
  JsonWriter json(out);
  json.object([&] {
    // The words come first, so that the figures can describe a list that was cut short.
    listed = write_words(json, result, style.detail, stop);
    write_summary(json, listed);
    write_overview(json, result);
    if (extras.rules) write_rules(json, *extras.rules);
    if (extras.paths) write_paths(json, result, *extras.paths);
    write_statistics(json, result);
  });
  return listed;
}

star::Characterization print_result(std::ostream& out, const star::Characterization& result,
                                    const Extras& extras, const WordStyle& style,
                                    const std::stop_token& stop) {
  print_verdict(out, result, style.spell);
  if (result.timed()) return result;
  const bool has_words = !has_verdict_only(result);
  star::Characterization listed = has_words ? print_words(out, result, style, stop) : result;
  if (extras.rules) print_rules(out, result, *extras.rules);
  if (has_words) print_sizes(out, result);
  if (extras.paths) print_paths(out, result, *extras.paths);
  if (extras.costs) print_statistics(out, result);
  return listed;
}

void write_answers(std::ostream& out, const star::detail::Inquiry& inquiry,
                   const star::detail::Questions& questions, const Rules& rules,
                   const WordStyle& style) {
  const star::Characterization& scope = inquiry.scope;
  JsonWriter json(out);
  json.object([&] {
    write_words(json, scope, style.detail, {});
    write_summary(json, inquiry.result);
    write_overview(json, inquiry.result);
    if (questions.pattern) {
      json.field("matching", dd::count(scope.words).str());
      json.field("matching_violating", dd::count(scope.violating).str());
    }
    if (rules) write_rules(json, *rules);
    if (inquiry.always_unsafe) json.key("always_unsafe").values(*inquiry.always_unsafe);
    json.key("answers").objects(inquiry.answers, [&](const Answer& answer) {
      json.field("query", answer.name);
      json.field("word", answer.word.str());
      json.field("violates", scope.violating.contains(answer.word));
      for (const auto& [name, figure] : answer.figures) json.field(name, figure);
      write_execution(json, *scope.model, answer.execution);
    });
    json.key("unanswered").values(inquiry.unanswered);
    write_statistics(json, inquiry.result);
  });
}

void print_answers(std::ostream& out, const star::detail::Inquiry& inquiry,
                   const star::detail::Questions& questions, const Rules& rules,
                   const WordStyle& style) {
  constexpr std::size_t most_values = 6;
  const star::Characterization& scope = inquiry.scope;
  print_verdict(out, inquiry.result, style.spell);
  if (questions.pattern)
    out << "\nOnly the words that match " << *questions.pattern << " count below.\n";
  if (!questions.any() || style.detail != Detail::summary) print_words(out, scope, style);
  if (rules) print_rules(out, scope, *rules);
  for (const Answer& answer : inquiry.answers) {
    out << '\n'
        << answer.name << ": " << answer.word << ", unsafe " << where(scope, answer.unsafe_steps)
        << printable(remark_on(answer, *scope.model)) << '\n';
    print_execution(out, *scope.model, answer.execution, most_values);
  }
  for (const std::string& name : inquiry.unanswered)
    out << '\n' << name << ": there is no such counterexample\n";
  if (const auto& steps = inquiry.always_unsafe)
    out << "\nalways-unsafe: "
        << (scope.last_steps.empty() ? step_list(*steps) : where(scope, *steps)) << '\n';
}

}  // namespace dodona::report
