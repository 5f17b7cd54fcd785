#include "print_text.hpp"

#include <algorithm>
#include <iostream>

#include <dodona/dd/words.hpp>

#include "executions.hpp"

namespace dodona::cli {
namespace {

/// Draws words under a heading of their steps. Many variables get one character each, with the
/// steps written downwards.
class WordGrid {
public:
  explicit WordGrid(const star::Characterization& result)
      : several_(result.model->propositions.size() > 1) {
    constexpr std::size_t widest = 90;
    std::size_t total = 0;
    for (const auto& [proposition, step] : result.variables) {
      steps_.push_back(std::to_string(step));
      names_.push_back(several_ ? printable(result.model->propositions[proposition].name) : "");
      widths_.push_back(std::max(steps_.back().size(), names_.back().size()) + 1);
      total += widths_.back() + 1;
    }
    spaced_ = total <= widest;
    for (std::size_t p = 0; several_ && !spaced_ && p < result.model->propositions.size(); ++p) {
      legend_ +=
          fmt::format("  prop {} is {}\n", p + 1, printable(result.model->propositions[p].name));
    }
    for (std::size_t i = 0; i < steps_.size() && !spaced_; ++i) {
      const reach::Reading reading = result.variables[i];
      widths_[i] = i == 0 || reading.step > result.variables[i - 1].step + 1 ? 2 : 1;
      names_[i] = several_ ? std::to_string(reading.proposition + 1) : "";
    }
  }

  void print_heading(std::ostream& out) const {
    out << legend_;
    if (several_) print_labels(out, spaced_ ? "" : "prop", names_);
    print_labels(out, "step", steps_);
  }

  void print(std::ostream& out, const dd::Word& word, bool violates) const {
    print_row(out, spaced_ ? word.str() : "",
              [&](std::size_t i) { return word[dd::Variable{i}] ? "#" : "."; });
    out << (violates ? "  violates\n" : "  ok\n");
  }

private:
  void print_row(std::ostream& out, const std::string& title,
                 const std::function<std::string(std::size_t)>& cell) const {
    out << fmt::format("  {:>{}} ", title, std::max<std::size_t>(spaced_ ? steps_.size() : 0, 4));
    for (std::size_t i = 0; i < widths_.size(); ++i)
      out << fmt::format("{:>{}}", cell(i), widths_[i]);
  }

  void print_labels(std::ostream& out, const std::string& title,
                    const std::vector<std::string>& labels) const {
    const std::size_t lines = spaced_ ? 1 : std::ranges::max(labels, {}, &std::string::size).size();
    for (std::size_t line = 0; line < lines; ++line) {
      print_row(out, line + 1 == lines ? title : "", [&](std::size_t i) {
        return spaced_ ? labels[i] : fmt::format("{:>{}}", labels[i], lines).substr(line, 1);
      });
      out << '\n';
    }
  }

  bool several_;
  bool spaced_ = true;
  std::string legend_;
  std::vector<std::string> steps_;
  std::vector<std::string> names_;
  std::vector<std::size_t> widths_;
};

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
  const std::string digits = count.str();
  if (digits.size() <= most_digits) return digits;
  return fmt::format("about {}.{}e{}", digits[0], digits.substr(1, 2), digits.size() - 1);
}

std::string counted(const dd::Count& count, std::string_view noun) {
  return fmt::format("{} {}{}", abridged(count), noun, count == 1 ? "" : "s");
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

void print_table(std::ostream& out, const std::vector<std::vector<std::string>>& rows,
                 std::size_t text_column) {
  std::vector<std::size_t> widths(rows.front().size());
  for (const auto& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
  }
  if (text_column + 1 == widths.size()) widths.back() = 0;
  for (const auto& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::string padding(widths[i] - std::min(widths[i], row[i].size()), ' ');
      out << "  " << (i == text_column ? row[i] + padding : padding + row[i]);
    }
    out << '\n';
  }
}

void print_warnings(const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings)
    std::cerr << "dodona: warning: " << printable(warning) << '\n';
}

void print_verdict(std::ostream& out, const star::Characterization& result) {
  const reach::Model& model = *result.model;
  if (!model.name.empty()) out << printable(model.name) << '\n';
  out << fmt::format("Verdict: {}. {}, over steps 0 to {}{}.\n", to_string(result.verdict()),
                     printable(result.specification.text), std::size_t{result.horizon},
                     model.dt ? fmt::format(", sampled every {}", *model.dt) : "");
  for (std::size_t p = 0; p < model.propositions.size(); ++p) {
    std::vector<reach::Step> steps;
    for (const reach::Reading reading : result.variables) {
      if (reading.proposition == p) steps.push_back(reading.step);
    }
    out << printable(fmt::format("{} ({}) can hold at {}.", model.propositions[p].name,
                                 model.print(model.propositions[p].predicate), step_list(steps)))
        << '\n';
  }
  for (const auto& [where, unwanted, distance, attained, or_later] : result.approaches) {
    out << printable(fmt::format(
               "Closest: {} is {}{:.6g} short of {}, at step {} (t = {:.6g}){}.",
               model.propositions[where.proposition].name, attained ? "" : "at least ", distance,
               unwanted ? "holding" : "failing", std::size_t{where.step},
               static_cast<double>(where.step) * model.dt.value_or(1), or_later ? " or later" : ""))
        << '\n';
  }
  if (!result.complete()) {
    const std::array causes{"", "the work was stopped", "the node limit was reached",
                            "the reach tree grew too large"};
    out << "Incomplete: " << causes.at(static_cast<std::size_t>(result.limit))
        << ". These words are real, but there may be more"
        << (result.count_at_most ? ": at most " + abridged(*result.count_at_most) + " in all.\n"
                                 : ".\n");
  }
  if (result.unsettled > 0)
    out << "In doubt: the arithmetic could not settle " << counted(result.unsettled, "comparison")
        << ".\n";
  if (result.borderline > result.unsettled)
    out << "Too close to call, and counted as feasible: "
        << counted(result.borderline - result.unsettled, "question") << ".\n";
}

bool print_words(std::ostream& out, const star::Characterization& result, Detail detail,
                 const std::stop_token& stop) {
  constexpr std::size_t most_unasked = 32;
  constexpr std::size_t widest_unasked = 150;
  const dd::Count count = dd::count(result.words);
  out << '\n'
      << counted(count, "word") << ", " << abridged(dd::count(result.violating)) << " violating";
  const bool drawn = count > 0 && !result.variables.empty() &&
                     (detail != Detail::summary || result.variables.size() <= widest_unasked);
  out << (drawn ? " (# where the proposition holds):\n\n" : ".\n");
  if (!drawn && detail == Detail::summary) return true;

  const WordGrid grid(result);
  if (drawn) grid.print_heading(out);
  if (detail != Detail::summary) {
    const auto print = [&](const dd::Word& word, bool violates,
                           const std::optional<reach::Execution>& execution) {
      grid.print(out, word, violates);
      if (execution) print_execution(out, *result.model, *execution, SIZE_MAX);
    };
    return list_words(result, detail, stop, print).limit == result.limit;
  }
  std::vector<dd::Word> first;
  for (auto word = dd::words(result.words).begin();
       first.size() < count && first.size() < most_unasked; ++word)
    first.push_back(*word);
  std::sort(first.begin(), first.end());
  for (const dd::Word& word : first) grid.print(out, word, result.violating.contains(word));
  if (count > first.size())
    out << "  ... and " << abridged(count - first.size()) << " more; --words prints them all.\n";
  return true;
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

}  // namespace dodona::cli
