#include <array>
#include <deque>
#include <map>
#include <set>

#include <fmt/ranges.h>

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

/// What a rule forbids: these values together, by rising variable.
using Literals = std::vector<std::pair<dd::Variable, bool>>;

Literals literals_of(const dd::Cube& rule) {
  Literals literals;
  for (dd::Variable variable; variable < rule.size(); ++variable) {
    if (!rule.is_free(variable)) literals.emplace_back(variable, rule.allows(variable, true));
  }
  return literals;
}

/// For the rules from `first` to `last`, which differ in one variable at most.
std::string sentence(const star::Characterization& result, const Literals& first,
                     const Literals& last) {
  std::array<std::vector<std::string>, 2> labels;  // By forbidden value.
  std::vector<std::string> times;
  for (const bool value : {true, false}) {
    for (std::size_t i = 0; i < first.size(); ++i) {
      if (first[i].second != value) continue;
      star::Window steps = result.window(first[i].first);
      steps.last = result.window(last[i].first).last;
      times.push_back(times_of(*result.model, steps));
      labels.at(value ? 1 : 0)
          .push_back(first[i] == last[i]
                         ? result.label(first[i].first)
                         : fmt::format("each of {} to {}", result.label(first[i].first),
                                       result.label(last[i].first)));
    }
  }
  const auto& [failing, holding] = labels;
  const std::string when =
      result.model->step_time() ? fmt::format("  (t = {})", fmt::join(times, ", ")) : "";
  if (holding.empty())
    return failing.empty() ? "there is no word" : joined(failing, "or") + " always holds" + when;
  if (failing.empty())
    return joined(holding, "and") +
           (holding.size() == 1 ? " never holds" : " never hold together") + when;
  return joined(holding, "and") + (holding.size() == 1 ? " needs " : " need ") +
         joined(failing, "or") + when;
}

/// Hands out rules in series: those in which one variable, or all, go through consecutive steps.
class Series {
public:
  Series(const star::Characterization& result, const std::vector<dd::Cube>& rules)
      : result_(result) {
    for (const dd::Cube& rule : rules) left_.insert(literals_of(rule));
    std::map<std::size_t, dd::Variable> latest;
    for (dd::Variable variable; variable < result.variables.size(); ++variable) {
      const star::Window window = result.window(variable);
      const auto before = std::exchange(latest[window.proposition], variable);
      if (before == variable || result.window(before).proposition != window.proposition ||
          result.window(before).last.next() != window.first)
        continue;
      later_[before] = variable;
      earlier_[variable] = before;
    }
  }

  /// The longest series that has `rule`, unless an earlier one had it.
  std::optional<std::string> take(const Literals& rule) {
    if (!left_.contains(rule)) return std::nullopt;
    std::deque<Literals> longest{rule};
    std::size_t chosen = 0;
    // Windows may differ in length, so only steps are moved all together.
    for (std::size_t moving = 0; moving < rule.size() + (result_.last_steps.empty() ? 1 : 0);
         ++moving) {
      std::deque<Literals> series{rule};
      while (auto next = moved(series.back(), moving, later_)) series.push_back(std::move(*next));
      while (auto next = moved(series.front(), moving, earlier_))
        series.push_front(std::move(*next));
      if (series.size() <= longest.size()) continue;
      longest = std::move(series);
      chosen = moving;
    }
    for (const Literals& one : longest) left_.erase(one);
    if (chosen < rule.size() || longest.size() == 1)
      return sentence(result_, longest.front(), longest.back());
    return fmt::format("{}, and likewise {}{} later",
                       sentence(result_, longest.front(), longest.front()),
                       longest.size() > 2 ? "1 to " : "", counted(longest.size() - 1, "step"));
  }

private:
  using Neighbours = std::map<dd::Variable, dd::Variable>;

  /// With the literal at `moving`, or all if that is the end, at its neighbour, if that is a rule.
  [[nodiscard]] std::optional<Literals> moved(Literals rule, std::size_t moving,
                                              const Neighbours& to) const {
    for (std::size_t i = 0; i < rule.size(); ++i) {
      if (moving != i && moving != rule.size()) continue;
      const auto neighbour = to.find(rule[i].first);
      if (neighbour == to.end()) return std::nullopt;
      rule[i].first = neighbour->second;
    }
    return !rule.empty() && left_.contains(rule) ? std::optional(std::move(rule)) : std::nullopt;
  }

  const star::Characterization& result_;
  std::set<Literals> left_;
  Neighbours later_;
  Neighbours earlier_;
};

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
  return sentence(result, literals_of(rule), literals_of(rule));
}

std::vector<std::string> describe(const star::Characterization& result,
                                  const std::vector<dd::Cube>& rules, std::size_t most) {
  Series series(result, rules);
  std::vector<std::string> lines;
  for (auto rule = rules.begin(); rule != rules.end() && lines.size() < most; ++rule) {
    if (auto line = series.take(literals_of(*rule))) lines.push_back(std::move(*line));
  }
  return lines;
}

bool print_rules(std::ostream& out, const star::Characterization& result,
                 const std::vector<dd::Cube>& rules, std::size_t most) {
  const std::vector<std::string> lines = describe(result, rules, std::max(most, most + 1));
  out << '\n'
      << counted(rules.size(), "rule")
      << (rules.empty()         ? ": every word can happen.\n"
          : lines.size() > most ? ", of which the shortest are:\n"
                                : ":\n");
  for (const std::string& line : std::span(lines).first(std::min(most, lines.size())))
    out << "  " << printable(line) << '\n';
  return lines.size() <= most;
}

void write_rules(JsonWriter& json, const std::vector<dd::Cube>& rules) {
  json.key("rules").each(rules, [&](const dd::Cube& rule) { json.value(rule.str()); });
}

}  // namespace dodona::report
