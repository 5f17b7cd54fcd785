#include <algorithm>

#include <fmt/ranges.h>

#include <dodona/report/claims.hpp>
#include <dodona/report/executions.hpp>
#include <dodona/report/text.hpp>

namespace dodona::report {
namespace {

void print_levels(std::ostream& out, std::string_view title,
                  const std::vector<dd::LevelCost<arrangement::Effort>>& levels) {
  if (levels.empty()) return;
  std::vector<std::vector<std::string>> rows{{"level", "pairs", "filtered", "LPs", "MILPs",
                                              "B&B nodes", "inconclusive", "merges", "filter ms",
                                              "MILP ms", "all ms"}};
  const auto add = [&](const std::string& name, const dd::LevelCost<arrangement::Effort>& cost) {
    auto& row = rows.emplace_back(1, name);
    for (const std::uint64_t count :
         {cost.pairs, cost.work.filtered, cost.work.lps, cost.work.milps, cost.work.branch_nodes,
          cost.work.inconclusive, cost.merges}) {
      row.push_back(std::to_string(count));
    }
    for (const double seconds : {cost.work.filter_seconds, cost.work.milp_seconds, cost.seconds})
      row.push_back(fmt::format("{:.2f}", 1e3 * seconds));
  };
  for (std::size_t level = 1; level < levels.size(); ++level)
    add(std::to_string(level), levels[level]);
  add("all", arrangement::total(levels));
  out << '\n' << title << ":\n";
  print_table(out, rows, 0);
}

}  // namespace

std::string printable(std::string text) {
  std::replace_if(
      text.begin(), text.end(), [](unsigned char c) { return c < ' ' || c == 0x7F; }, ' ');
  return text;
}

std::string abridged(const dd::Count& count) {
  constexpr std::size_t most_digits = 40;
  std::string digits = count.str();
  if (digits.size() <= most_digits) return digits;
  return fmt::format("about {}.{}e{}", digits[0], digits.substr(1, 2), digits.size() - 1);
}

std::string counted(const dd::Count& count, std::string_view noun) {
  return fmt::format("{} {}{}", abridged(count), noun, count == 1 ? "" : "s");
}

std::string times_of(const reach::Model& model, const star::Window& window) {
  const auto time = [&](reach::Step step) {
    return fmt::format("{:.6g}", static_cast<double>(step) * model.step_time().value_or(1));
  };
  return time(window.first) + (window.last > window.first ? "-" + time(window.last) : "");
}

std::string sampling_of(const reach::Model& model) {
  const std::optional<double> dt = model.step_time();
  return dt ? fmt::format(", {} every {}", model.dt ? "sampled" : "one", *dt) : "";
}

std::string question_of(const star::Characterization& result) {
  const std::string formula = printable(result.specification.text);
  if (result.timed()) return formula + ", in dense time";
  return fmt::format("{}, over steps 0 to {}{}", formula, std::size_t{result.horizon},
                     sampling_of(*result.model));
}

std::string step_list(const std::vector<reach::Step>& steps) {
  if (steps.empty()) return "no step";
  std::string list = steps.size() == 1 ? "step " : "steps ";
  for (std::size_t first = 0, last = 0; first < steps.size(); first = ++last) {
    while (last + 1 < steps.size() && steps[last + 1] == steps[last].next()) ++last;
    list += (first == 0 ? "" : ", ") + std::to_string(steps[first]) +
            (last > first ? "-" + std::to_string(steps[last]) : "");
  }
  return list;
}

std::string restriction_of(const star::Characterization& result) {
  std::vector<std::string> conditions;
  for (const auto& [window, value] : result.only)
    conditions.push_back((value ? "" : "!") + result.label(window));
  return printable(fmt::format("{}", fmt::join(conditions, " & ")));
}

std::string_view cause_of(star::Limit limit) {
  const std::array causes{"", "the work was stopped", "the node limit was reached",
                          "the reach tree grew too large", "the memory limit was reached"};
  return causes.at(static_cast<std::size_t>(limit));
}

void print_table(std::ostream& out, const std::vector<std::vector<std::string>>& rows,
                 std::size_t text_column) {
  std::vector<std::size_t> widths(rows.front().size());
  for (const auto& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
  }
  if (text_column + 1 == widths.size()) widths.back() = 0;
  for (const auto& row : rows) {
    std::string line;
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::string padding(widths[i] - std::min(widths[i], row[i].size()), ' ');
      line += "  " + (i == text_column ? row[i] + padding : padding + row[i]);
    }
    out << line.substr(0, line.find_last_not_of(' ') + 1) << '\n';
  }
}

namespace {

void print_propositions(std::ostream& out, const star::Characterization& result) {
  const reach::Model& model = *result.model;
  const auto read = reach::steps_read(model.specification.formula, model.propositions.size());
  for (std::size_t p = 0; p < model.propositions.size(); ++p) {
    std::vector<reach::Step> steps;
    for (dd::Variable variable; variable < result.variables.size(); ++variable) {
      const auto [proposition, first, last] = result.window(variable);
      for (reach::Step step = first; proposition == p && step <= last; ++step)
        steps.push_back(step);
    }
    const bool partly =
        read[p].size() != 1 || read[p][0].first > 0 || read[p][0].last < model.steps;
    if (read[p].empty()) continue;
    const std::string& name = model.propositions[p].name;
    const std::string meaning = model.print(model.propositions[p].predicate) + middle_of(result);
    out << printable(fmt::format("{} can hold {} {}{}.",
                                 meaning.starts_with(name + ",") || meaning == name
                                     ? meaning
                                     : fmt::format("{} ({})", name, meaning),
                                 result.last_steps.empty() || steps.empty() ? "at" : "within",
                                 step_list(steps),
                                 partly ? ", of those that the specification reads" : ""))
        << '\n';
  }
}

}  // namespace

bool has_verdict_only(const star::Characterization& result) {
  return result.decided && result.words.empty() && !result.overview;
}

void print_verdict(std::ostream& out, const star::Characterization& result, Spelling spell) {
  const reach::Model& model = *result.model;
  const bool fails_between =
      result.between_samples && result.between_samples->status == reach::Claim::Status::violated;
  out << fmt::format("Verdict: {}{}. {}.\n", to_string(result.verdict()),
                     fails_between ? " only at the samples" : "", question_of(result));
  if (!model.name.empty()) out << "Model: " << printable(model.name) << '\n';
  if (const std::string parameters = parameters_of(result); !parameters.empty())
    out << parameters << '\n';
  if (!result.timed()) print_propositions(out, result);
  if (!result.only.empty())
    out << "Only the executions with " << restriction_of(result) << " are described.\n";
  for (const auto& [where, unwanted, distance, attained, or_later] : result.approaches) {
    out << printable(fmt::format(
               "Closest: {} is {}{:.6g} short of {}, at step {} (t = {:.6g}){}.",
               model.propositions[where.proposition].name, attained ? "" : "at least ", distance,
               unwanted ? "holding" : "failing", std::size_t{where.step},
               static_cast<double>(where.step) * model.dt.value_or(1), or_later ? " or later" : ""))
        << '\n';
  }
  for (const std::string& sentence : claim_sentences(result)) out << sentence << '\n';
  if (has_verdict_only(result)) {
    out << "Every word that would violate is ruled out. The others are not listed.\n";
  } else if (!result.complete()) {
    if (result.decided)
      out << "The verdict is certain: every word that would violate is ruled out.\n";
    out << "Incomplete: " << cause_of(result.limit)
        << ". These words are real, but there may be more"
        << (result.count_at_most ? ": at most " + abridged(*result.count_at_most) + " in all.\n"
                                 : ".\n");
  }
  if (!result.complete() && !result.decided && result.variables.size() > many_variables)
    out << spell(fmt::format("For the finest answer that is complete, try {} auto.\n",
                             option_named("windows")));
  if (result.unsettled > 0)
    out << "In doubt: the arithmetic could not settle " << counted(result.unsettled, "comparison")
        << ".\n";
  if (result.borderline > result.unsettled)
    out << "Too close to call, and counted as feasible: "
        << counted(result.borderline - result.unsettled, "question") << ".\n";
}

void print_sizes(std::ostream& out, const star::Characterization& result) {
  const dd::UnreducedSize unreduced = dd::unreduced_size(result.words);
  out << fmt::format("\nDiagram: {} nodes, width {} (unreduced: {} nodes, width {}).\n",
                     result.words.node_count(), result.words.width(), abridged(unreduced.nodes),
                     abridged(unreduced.width));
  if (result.words.order() != dd::DefaultOrder{}(result.variables.size())) {
    std::vector<std::size_t> numbers;
    for (const dd::Variable variable : result.words.order().variables())
      numbers.push_back(variable + 1);
    out << fmt::format("Order: {}\n", fmt::join(numbers, ","));
  }
  const arrangement::Statistics& statistics = result.statistics;
  if (statistics.equivalence.empty()) return;
  out << fmt::format("Merges: {} by the policy, {} by the final pass", statistics.merges,
                     statistics.final_pass_merges)
      << (statistics.audit.empty()
              ? ""
              : fmt::format("; {} overturned by the audit", statistics.overturned))
      << ".\n";
}

void print_statistics(std::ostream& out, const star::Characterization& result) {
  const lp::Work& work = result.statistics.feasibility;
  out << fmt::format(
      "\nFeasibility answered by: witness {}, certificate {}, screen {}, Clp {}. {:.4f} s in "
      "all.\n",
      work.by_witness, work.by_certificate, work.by_screen, work.by_clp, result.seconds);
  print_levels(out, "Equivalence", result.statistics.equivalence);
  print_levels(out, "Audit", result.statistics.audit);
}

void print_paths(std::ostream& out, const star::Characterization& result,
                 const star::PathList& list) {
  std::vector<std::vector<std::string>> rows{{"words", "violating", "nodes", "width", "jumps"}};
  std::size_t finished = 0;
  for (const auto& [path, words, violating] : list.paths) {
    if (!path.blocked_after) ++finished;
    rows.push_back({dd::count(words).str(), dd::count(violating).str(),
                    std::to_string(words.node_count()), std::to_string(words.width()),
                    describe(*result.model, path)});
  }
  out << fmt::format("\n{}{}, {} reaching the last step:\n\n", list.complete ? "" : "The first ",
                     counted(list.paths.size(), "path"), finished);
  print_table(out, rows, rows.front().size() - 1);
}

}  // namespace dodona::report
