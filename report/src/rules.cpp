#include <dodona/core/deadline.hpp>
#include <dodona/dd/cubes.hpp>
#include <dodona/report/rules.hpp>
#include <dodona/report/text.hpp>

namespace dodona::report {
namespace {

constexpr std::size_t most_rules = 1'000'000;

/// Such as "a, b and c".
std::string joined(const std::vector<std::string>& labels, std::string_view last_word) {
  std::string text;
  for (std::size_t i = 0; i < labels.size(); ++i)
    text += (i == 0                  ? ""
             : i + 1 < labels.size() ? ", "
                                     : fmt::format(" {} ", last_word)) +
            labels[i];
  return text;
}

/// For a continuous model, such as " (t = 1.3, 0.4)", in the order in which describe() names them.
std::string times_in(const star::Characterization& result, const dd::Cube& rule) {
  std::vector<std::string> times;
  for (const bool value : {true, false}) {
    for (dd::Variable variable; variable < rule.size(); ++variable) {
      if (!rule.allows(variable, !value))
        times.push_back(times_of(*result.model, result.window(variable)));
    }
  }
  return result.model->dt && !times.empty() ? fmt::format("  (t = {})", fmt::join(times, ", "))
                                            : "";
}

}  // namespace

Rules find_rules(const star::Characterization& result, const std::stop_token& stop) {
  if (!result.complete() || result.variables.size() > dd::most_cube_variables) return std::nullopt;
  return dd::rules(result.words, most_rules, stop);
}

Rules rules_at_hand(const star::Characterization& result, const std::stop_token& stop) {
  constexpr double seconds = 2;
  return find_rules(result, Deadline(seconds, stop).token());
}

std::string why_no_rules(const star::Characterization& result, const std::stop_token& stop) {
  if (!result.complete())
    return "there are no rules for an incomplete result, since a word that it lacks may break them";
  if (stop.stop_requested()) return "the work was stopped before the rules were found";
  return fmt::format("rules are found for up to {} variables, and up to {} are listed; try {}",
                     dd::most_cube_variables, most_rules, option_named("windows"));
}

std::string describe(const star::Characterization& result, const dd::Cube& rule) {
  std::vector<std::string> holding;
  std::vector<std::string> failing;
  for (dd::Variable variable; variable < rule.size(); ++variable) {
    if (!rule.is_free(variable))
      (rule.allows(variable, true) ? holding : failing).push_back(result.label(variable));
  }
  const std::string times = times_in(result, rule);
  if (holding.empty())
    return failing.empty() ? "there is no word" : joined(failing, "or") + " always holds" + times;
  if (failing.empty())
    return joined(holding, "and") +
           (holding.size() == 1 ? " never holds" : " never hold together") + times;
  return joined(holding, "and") + (holding.size() == 1 ? " needs " : " need ") +
         joined(failing, "or") + times;
}

void print_rules(std::ostream& out, const star::Characterization& result,
                 const std::vector<dd::Cube>& rules, std::size_t most) {
  out << '\n'
      << counted(rules.size(), "rule")
      << (rules.empty()         ? ": every word can happen.\n"
          : rules.size() > most ? ", of which the shortest are:\n"
                                : ":\n");
  for (std::size_t i = 0; i < std::min(most, rules.size()); ++i)
    out << "  " << printable(describe(result, rules[i])) << '\n';
}

void write_rules(JsonWriter& json, const std::vector<dd::Cube>& rules) {
  json.key("rules").each(rules, [&](const dd::Cube& rule) { json.value(rule.str()); });
}

}  // namespace dodona::report
