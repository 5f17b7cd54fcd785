#include <algorithm>

#include <dodona/dd/algebra.hpp>
#include <dodona/dd/words.hpp>
#include <dodona/report/executions.hpp>
#include <dodona/report/rules.hpp>
#include <dodona/report/text.hpp>
#include <dodona/report/words.hpp>
#include <dodona/star/queries.hpp>

namespace dodona::report {
namespace {

/// Few windows have room for a heading each.
constexpr std::size_t most_columns = 12;

const char* note_for(bool violates) {
  return violates ? "violates" : "ok";
}

std::string steps_of(const star::Window& window) {
  return std::to_string(window.first) +
         (window.last > window.first ? "-" + std::to_string(window.last) : "");
}

/// Draws words under a heading of their steps. Many variables get one character each, with the
/// steps written downwards.
class WordGrid {
public:
  explicit WordGrid(const star::Characterization& result)
      : several_(result.model->propositions.size() > 1) {
    constexpr std::size_t widest = 90;
    std::size_t total = 0;
    for (dd::Variable variable; variable < result.variables.size(); ++variable) {
      const std::size_t proposition = result.variables[variable].proposition;
      steps_.push_back(steps_of(result.window(variable)));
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

  void print(std::ostream& out, const dd::Word& word, std::string_view note) const {
    print_row(out, spaced_ ? word.str() : "",
              [&](std::size_t i) { return word[dd::Variable{i}] ? "#" : "."; });
    out << "  " << note << '\n';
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

/// A table with a column for each window, headed by its steps and, if the model has them, its
/// times.
class WindowTable {
public:
  WindowTable(const star::Characterization& result, const std::vector<star::Window>& windows) {
    const reach::Model& model = *result.model;
    const auto add = [&](const char* title, const auto& cell) {
      std::vector<std::string>& row = rows_.emplace_back(1, title);
      std::ranges::transform(windows, std::back_inserter(row), cell);
      row.emplace_back();
    };
    if (model.propositions.size() > 1 ||
        std::ranges::any_of(model.proposition_names(),
                            [](const auto& name) { return name.starts_with('!'); }))
      add("", [&](const star::Window& one) {
        return printable(model.propositions[one.proposition].name);
      });
    add("steps", steps_of);
    if (model.step_time())
      add("time", [&](const star::Window& one) { return times_of(model, one); });
    if (result.depths.empty()) return;
    add("depth", [&](const star::Window& one) {
      const std::optional<star::Depth> depth = result.depth_in(one);
      return depth ? fmt::format("{}{:.3g}", depth->attained ? "" : "<=", depth->value) : "?";
    });
    rows_.back().back() = "how far past the threshold it can go";
  }

  void add(const dd::Word& word, std::string verdict) {
    std::vector<std::string>& row = rows_.emplace_back(1, word.str());
    for (const char bit : word.str()) row.emplace_back(bit == '1' ? "#" : ".");
    row.push_back(std::move(verdict));
  }
  void print(std::ostream& out) const { print_table(out, rows_, rows_[0].size() - 1); }

private:
  std::vector<std::vector<std::string>> rows_;
};

/// False if the result has no overview.
bool print_overview(std::ostream& out, const star::Characterization& result, const WordStyle& style,
                    const std::stop_token& stop) {
  const star::Characterization events = star::by_events(result);
  const std::optional<star::Overview> view = star::overview(events);
  if (!view) return false;
  out << ". By windows (# where the proposition holds at some step):\n\n";
  WindowTable table(events, view->windows);
  for (const dd::Word& word : dd::words(view->violating | view->safe))
    table.add(word, !view->violating.contains(word) ? "ok"
                    : view->safe.contains(word)     ? "some violate"
                                                    : "violates");
  table.print(out);
  if (const Rules rules = style.all_rules_follow ? std::nullopt : rules_at_hand(result, stop)) {
    if (!print_rules(out, result, *rules, rules_unasked))
      out << style.spell("  ... " + option_named("rules") + " prints them all.\n");
  }
  out << style.spell(fmt::format("\n{} prints every word, and {} gives other views.\n",
                                 option_named("words"), option_named("windows")));
  return true;
}

/// False if there are too many windows, or none.
bool print_window_words(std::ostream& out, const star::Characterization& result) {
  if (result.last_steps.empty() || result.variables.size() > most_columns) return false;
  out << " (# where the proposition holds at some step):\n\n";
  print_window_table(out, result);
  return true;
}

}  // namespace

void print_noted_words(std::ostream& out, const star::Characterization& result,
                       const std::vector<NotedWord>& words) {
  if (result.variables.size() > most_columns) {
    const WordGrid grid(result);
    grid.print_heading(out);
    for (const auto& [word, note] : words) grid.print(out, word, note);
    return;
  }
  std::vector<star::Window> windows;
  for (dd::Variable variable; variable < result.variables.size(); ++variable)
    windows.push_back(result.window(variable));
  WindowTable table(result, windows);
  for (const auto& [word, note] : words) table.add(word, note);
  table.print(out);
}

void print_window_table(std::ostream& out, const star::Characterization& result) {
  std::vector<NotedWord> words;
  for (const dd::Word& word : dd::words(dd::reorder(result.words, dd::DefaultOrder{})))
    words.push_back({word, note_for(result.violating.contains(word))});
  print_noted_words(out, result, words);
}

star::Characterization print_words(std::ostream& out, const star::Characterization& result,
                                   const WordStyle& style, const std::stop_token& stop) {
  const Detail detail = style.detail;
  constexpr std::size_t most_unasked = star::few_words;
  constexpr std::size_t widest_unasked = 150;
  const dd::Count count = dd::count(result.words);
  out << '\n'
      << counted(count, result.last_steps.empty() ? "word" : "window word")
      << (result.complete() ? "" : " so far") << ", " << abridged(dd::count(result.violating))
      << " violating";
  if (result.overview && detail == Detail::summary) {
    out << ". By windows, this table is complete (# where the proposition holds at some "
           "step):\n\n";
    print_window_table(out, *result.overview);
    return result;
  }
  const bool few =
      count <= star::few_words || (!result.last_steps.empty() && count <= 4 * star::few_words);
  if (detail == Detail::summary && count > 0 && result.complete() &&
      (few ? print_window_words(out, result) : print_overview(out, result, style, stop)))
    return result;
  const bool drawn = count > 0 && !result.variables.empty() &&
                     (detail != Detail::summary || result.variables.size() <= widest_unasked);
  out << (drawn ? " (# where the proposition holds):\n\n" : ".\n");
  if (!drawn && detail == Detail::summary) return result;

  const WordGrid grid(result);
  if (drawn) grid.print_heading(out);
  if (detail != Detail::summary) {
    const auto print = [&](const dd::Word& word, bool violates,
                           const std::optional<reach::Execution>& execution) {
      grid.print(out, word, note_for(violates));
      if (execution) print_execution(out, *result.model, *execution, SIZE_MAX);
    };
    return list_words(result, detail, stop, print);
  }
  std::vector<dd::Word> first;
  for (auto word = dd::words(result.words).begin();
       first.size() < count && first.size() < most_unasked; ++word)
    first.push_back(*word);
  std::sort(first.begin(), first.end());
  for (const dd::Word& word : first)
    grid.print(out, word, note_for(result.violating.contains(word)));
  if (count > first.size())
    out << "  ... and " << abridged(count - first.size()) << " more; "
        << style.spell(option_named("words")) << " prints them all.\n";
  return result;
}

}  // namespace dodona::report
