#include "windows.hpp"

#include <algorithm>
#include <map>

#include <fmt/core.h>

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
    const bool eventually = formula.kind == Kind::until && formula.parts[0].kind == Kind::all &&
                            formula.parts[0].parts.empty();
    // "At some step" passes through a disjunction, and through nothing else.
    const bool passes =
        formula.kind == Kind::all ? !wanted : wanted && (formula.kind != Kind::until || eventually);
    if (width > 0 && !passes)
      return collect(formula, {starts.first, Step{starts.last + width}}, 0, true);
    if (formula.kind == Kind::proposition) {
      cuts_[formula.proposition].insert(cuts_[formula.proposition].end(),
                                        {starts, shifted(width + 1)});
    } else if (eventually) {
      collect(formula.parts[1], shifted(formula.window.first),
              width + formula.window.last - formula.window.first, true);
    } else if (formula.kind == Kind::until) {
      if (formula.window.last > 0)
        collect(formula.parts[0], reach::left_steps(formula, starts), 0, true);
      collect(formula.parts[1], reach::right_steps(formula, starts), 0, true);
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

/// `apart(a, b)` keeps two neighbours from being joined.
template <class Apart>
std::vector<Window> joined(std::span<const Window> parts, const WindowChoice& choice,
                           const Apart& apart, std::vector<std::string>& warnings) {
  using Kind = WindowChoice::Kind;
  std::map<std::size_t, std::vector<Window>> by_proposition;
  for (const Window& part : parts) by_proposition[part.proposition].push_back(part);
  std::vector<Window> windows;
  bool unlisted = false;
  for (const auto& [proposition, own] : by_proposition) {
    for (std::size_t i = 0; i < own.size(); ++i) {
      unlisted = unlisted || (choice.kind == Kind::listed && group_of(own, i, choice) % 2 == 0);
      const bool together =
          i > 0 && choice.kind != Kind::steps &&
          (choice.kind == Kind::runs ? own[i - 1].last.next() == own[i].first
                                     : group_of(own, i - 1, choice) == group_of(own, i, choice));
      if (together && !apart(own[i - 1], own[i])) {
        windows.back().last = own[i].last;
      } else {
        windows.push_back(own[i]);
      }
    }
  }
  if (unlisted)
    warnings.emplace_back(
        "a proposition can hold at steps that no listed window has; those make windows of their "
        "own");
  std::ranges::stable_sort(windows, {}, &Window::first);
  return windows;
}

}  // namespace

WindowChoice parse_windows(std::string_view text) {
  const Origin origin{option_named("windows")};
  const std::string plain =
      text::replace_all(text::replace_all(text::lowercase(text), "–", "-"), " ", "");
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
          origin, text::quote(text) +
                      " is not runs, a number from 1, or ranges of steps such as 0-100,101-500");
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

std::vector<Window> join_windows(std::span<const Window> parts, const WindowChoice& choice,
                                 std::vector<std::string>& warnings) {
  return joined(
      parts, choice, [](const Window&, const Window&) { return false; }, warnings);
}

std::vector<Window> choose_windows(Characterization& result, const WindowChoice& choice) {
  const Cuts cuts(result);
  std::size_t made = 0;
  const auto apart = [&](const Window& a, const Window& b) {
    return cuts.between(a.proposition, a.last, b.first) && ++made > 0;
  };
  std::vector<Window> windows = joined(windows_of(result), choice, apart, result.warnings);
  if (made > 0) {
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
  if (options.windows.kind == WindowChoice::Kind::steps && !options.match && options.refine.empty())
    return;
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
