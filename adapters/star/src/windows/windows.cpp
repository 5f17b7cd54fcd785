#include "windows.hpp"

#include <algorithm>
#include <map>
#include <queue>

#include <fmt/format.h>

#include <dodona/dd/cube.hpp>
#include <dodona/reach/limits.hpp>
#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>

namespace dodona::star {
namespace {

using reach::Step;
using reach::StepRange;

/// Finds the steps before which a window must end, if a formula is to depend on windows alone.
class Cuts {
public:
  explicit Cuts(const Characterization& result) : cuts_(result.model->propositions.size()) {
    collect(result.specification.formula, {}, 0, true);
  }

  /// Whether a cut lies after `from`, and no later than `to`.
  [[nodiscard]] bool between(std::size_t proposition, Step from, Step to) const {
    return std::ranges::any_of(cuts_[proposition], [&](StepRange range) {
      return from < range.last && range.first <= to && from < to;
    });
  }

private:
  /// What matters of `formula` is whether it is `wanted` at some step from t to t + width, for each
  /// t in `starts`.
  void collect(const reach::Formula& formula, StepRange starts, std::size_t width, bool wanted) {
    using Kind = reach::Formula::Kind;
    const auto shifted = [&](std::size_t by) {
      return StepRange{Step{starts.first + by}, Step{starts.last + by}};
    };
    if (formula.kind == Kind::negation) return collect(formula.parts[0], starts, width, !wanted);
    const bool eventually = formula.kind == Kind::until && formula.parts[0].is_true();
    // "At some step" passes through a disjunction, and through nothing else.
    const bool passes =
        formula.kind == Kind::all ? !wanted : wanted && (!formula.is_temporal() || eventually);
    if (width > 0 && !passes)
      return collect(formula, {starts.first, Step{starts.last + width}}, 0, true);
    if (formula.kind == Kind::proposition) {
      cuts_[formula.proposition].insert(cuts_[formula.proposition].end(),
                                        {starts, shifted(width + 1)});
    } else if (eventually) {
      collect(formula.parts[1], shifted(formula.window.first),
              width + formula.window.last - formula.window.first, true);
    } else if (formula.is_temporal()) {
      for (const std::size_t operand : {0U, 1U}) {
        if (const auto read = reach::operand_steps(formula, operand, starts))
          collect(formula.parts[operand], *read, 0, true);
      }
    } else {
      for (const reach::Formula& part : formula.parts) collect(part, starts, width, wanted);
    }
  }

  std::vector<std::vector<StepRange>> cuts_;  ///< By proposition; each step in a range is a cut.
};

/// A number that two neighbours among `own`, the parts of one proposition, share if they are
/// joined.
std::size_t group_of(std::span<const Window> own, std::size_t i, const WindowChoice& choice) {
  if (choice.kind == WindowChoice::Kind::groups) {
    const std::size_t size = own.size() / choice.groups;
    const std::size_t in_longer = own.size() % choice.groups * (size + 1);
    return i < in_longer ? i / (size + 1) : choice.groups + (i - in_longer) / size;
  }
  // Even numbers are the gaps between the listed windows.
  const auto place = [&](Step step) {
    const auto next = std::ranges::lower_bound(choice.listed, step, {}, &StepRange::last);
    return 2 * static_cast<std::size_t>(next - choice.listed.begin()) +
           (next != choice.listed.end() && next->contains(step) ? 1 : 0);
  };
  if (place(own[i].first) != place(own[i].last)) {
    throw InputError({option_named("windows")},
                     fmt::format("would split the result's window of steps {} to {}",
                                 std::size_t{own[i].first}, std::size_t{own[i].last}));
  }
  return place(own[i].first);
}

using ByProposition = std::map<std::size_t, std::vector<Window>>;

ByProposition by_proposition(std::span<const Window> windows) {
  ByProposition found;
  for (const Window& window : windows) found[window.proposition].push_back(window);
  return found;
}

/// Joins parts i - 1 and i among those of one proposition if `together(own, i)`.
template <class Together>
std::vector<Window> joined(std::span<const Window> parts, const Together& together) {
  std::vector<Window> windows;
  for (const auto& [proposition, own] : by_proposition(parts)) {
    for (std::size_t i = 0; i < own.size(); ++i) {
      if (i > 0 && together(own, i)) {
        windows.back().last = own[i].last;
      } else {
        windows.push_back(own[i]);
      }
    }
  }
  std::ranges::stable_sort(windows, {}, &Window::first);
  return windows;
}

/// `runs` in `count` windows, or one for each of their parts if those are fewer.
std::vector<Window> divided(std::span<const Window> parts, std::span<const Window> runs,
                            std::size_t count) {
  const ByProposition all = by_proposition(parts);
  std::vector<std::span<const Window>> members;
  for (const Window& run : runs) {
    const std::vector<Window>& own = all.at(run.proposition);
    members.emplace_back(std::ranges::lower_bound(own, run.first, {}, &Window::first),
                         std::ranges::upper_bound(own, run.last, {}, &Window::first));
  }
  std::vector<std::size_t> groups(runs.size(), 1);
  std::priority_queue<std::pair<double, std::size_t>> longest;
  const auto offer = [&](std::size_t run) {
    longest.emplace(static_cast<double>(members[run].size()) / static_cast<double>(groups[run]),
                    run);
  };
  for (std::size_t run = 0; run < runs.size(); ++run) offer(run);
  for (std::size_t made = runs.size(); made < std::min(count, parts.size()); ++made) {
    const std::size_t run = longest.top().second;
    longest.pop();
    ++groups[run];
    offer(run);
  }
  std::vector<Window> windows;
  for (std::size_t run = 0; run < runs.size(); ++run) {
    std::ranges::copy(detail::join_windows(members[run], {WindowChoice::Kind::groups, groups[run]}),
                      std::back_inserter(windows));
  }
  std::ranges::sort(windows, {},
                    [](const Window& one) { return std::pair(one.first, one.proposition); });
  return windows;
}

}  // namespace

WindowChoice parse_windows(std::string_view text) {
  const Origin origin{option_named("windows")};
  const std::string plain =
      text::replace_all(text::replace_all(text::lowercase(text), "–", "-"), " ", "");
  if (plain == "auto") return {WindowChoice::Kind::automatic};
  if (plain == "runs") return {WindowChoice::Kind::runs};
  if (const auto groups =
          plain.find('-') == std::string::npos ? text::parse_count(plain) : std::nullopt;
      groups > 0U)
    return {WindowChoice::Kind::groups, groups.value_or(1)};
  WindowChoice choice{WindowChoice::Kind::listed};
  for (const std::string_view range : text::split(plain, ',')) {
    const auto ends = text::split(range, '-');
    const auto first = text::parse_count(ends.front());
    const auto last = text::parse_count(ends.back());
    if (!first || !last || ends.size() > 2 || *first > *last || *last > reach::limit::steps ||
        plain == "0") {
      throw InputError(
          origin,
          text::quote(text) +
              " is not auto, runs, a number from 1, or ranges of steps such as 0-100,101-500");
    }
    choice.listed.push_back({Step{*first}, Step{*last}});
  }
  std::ranges::sort(choice.listed, {}, &StepRange::first);
  const auto overlap = std::ranges::adjacent_find(
      choice.listed, [](StepRange a, StepRange b) { return b.first <= a.last; });
  if (overlap != choice.listed.end())
    throw InputError(origin,
                     fmt::format("step {} lies in two windows", std::size_t{overlap[1].first}));
  return choice;
}

namespace detail {

std::vector<Window> windows_of(const Characterization& result) {
  std::vector<Window> windows;
  for (dd::Variable variable; variable < result.variables.size(); ++variable)
    windows.push_back(result.window(variable));
  return windows;
}

void set_windows(Characterization& result, std::span<const Window> windows) {
  result.variables.clear();
  result.last_steps.clear();
  for (const auto& [proposition, first, last] : windows) {
    result.variables.push_back({proposition, first});
    result.last_steps.push_back(last);
  }
  if (std::ranges::all_of(windows, [](const Window& one) { return one.first == one.last; }))
    result.last_steps.clear();
}

std::vector<Window> join_windows(std::span<const Window> parts, const WindowChoice& choice) {
  using Kind = WindowChoice::Kind;
  return joined(parts, [&](std::span<const Window> own, std::size_t i) {
    if (choice.kind == Kind::steps || choice.kind == Kind::automatic) return false;
    return choice.kind == Kind::runs ? own[i - 1].last.next() == own[i].first
                                     : group_of(own, i - 1, choice) == group_of(own, i, choice);
  });
}

std::vector<Window> windows_along_runs(std::span<const Window> parts, std::size_t count) {
  std::vector<Window> runs = join_windows(parts, {WindowChoice::Kind::runs});
  if (count > runs.size() && !runs.empty()) return divided(parts, runs, count);
  if (count >= runs.size()) return runs;
  const std::size_t each = std::max<std::size_t>(1, count / by_proposition(runs).size());
  return join_windows(runs, {WindowChoice::Kind::groups, each});
}

std::vector<Window> overview_windows(std::span<const Window> parts) {
  const std::size_t runs = join_windows(parts, {WindowChoice::Kind::runs}).size();
  const bool swings = runs > by_proposition(parts).size();
  return windows_along_runs(parts, swings ? std::min(runs, few_windows) : few_windows);
}

std::vector<Window> cut_by_specification(const Characterization& result,
                                         std::span<const Window> windows) {
  const Cuts cuts(result);
  const ByProposition whole = by_proposition(windows);
  return joined(windows_of(result), [&](std::span<const Window> own, std::size_t i) {
    const auto [proposition, first, last] = own[i];
    return !std::ranges::binary_search(whole.at(proposition), first, {}, &Window::first) &&
           !cuts.between(proposition, own[i - 1].last, first);
  });
}

std::vector<Window> choose_windows(Characterization& result, const WindowChoice& choice) {
  const std::vector<Window> parts = windows_of(result);
  bool unlisted = false;
  for (std::size_t i = 0; choice.kind == WindowChoice::Kind::listed && i < parts.size(); ++i)
    unlisted = group_of(parts, i, choice) % 2 == 0 || unlisted;
  if (unlisted) {
    result.warnings.emplace_back(
        "a proposition can hold at steps that no listed window has; those make windows of their "
        "own");
  }
  const std::vector<Window> chosen = join_windows(parts, choice);
  std::vector<Window> windows = cut_by_specification(result, chosen);
  if (const std::size_t made = windows.size() - chosen.size(); made > 0) {
    result.warnings.push_back(fmt::format(
        "the windows are cut at {} more step{}, where the specification tells steps apart", made,
        made == 1 ? "" : "s"));
  }
  return windows;
}

std::optional<Window> window_cut_by_specification(const Characterization& result) {
  if (result.last_steps.empty()) return std::nullopt;
  const Cuts cuts(result);
  for (const Window& window : windows_of(result)) {
    if (cuts.between(window.proposition, window.first, window.last)) return window;
  }
  return std::nullopt;
}

void apply_window_options(Characterization& result, const Options& options) {
  if (!asks_for_windows(options)) return;
  const std::vector<Window> steps = windows_of(result);
  std::vector<Window> windows = choose_windows(result, options.windows);
  // Numbers that were meant for all the windows do not fit some of them.
  if (result.horizon < result.model->steps) return set_windows(result, windows);

  const dd::Cube pattern(options.match.value_or(std::string(windows.size(), '?')));
  if (pattern.size() != windows.size())
    throw InputError(
        {option_named("match")},
        fmt::format("needs one of 0, 1 and ? for each of the {} windows", windows.size()));
  for (dd::Variable variable; variable < pattern.size(); ++variable) {
    if (!pattern.is_free(variable))
      result.only.emplace_back(windows[variable], pattern.allows(variable, true));
  }
  std::vector<Window> refined;
  for (std::size_t i = 0; i < windows.size(); ++i) {
    if (std::ranges::count(options.refine, i) == 0) {
      refined.push_back(windows[i]);
    } else {
      std::ranges::copy_if(steps, std::back_inserter(refined),
                           [&](const Window& step) { return lies_in(step, windows[i]); });
    }
  }
  if (std::ranges::any_of(options.refine, [&](std::size_t i) { return i >= windows.size(); }))
    throw InputError({option_named("refine")},
                     fmt::format("there are {} windows, numbered from 1", windows.size()));
  std::ranges::sort(refined, {}, [](const Window& one) {
    return std::pair(std::size_t{one.first}, one.proposition);
  });
  set_windows(result, refined);
}

}  // namespace detail
}  // namespace dodona::star
