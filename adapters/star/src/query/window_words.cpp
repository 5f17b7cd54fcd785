#include <algorithm>
#include <numeric>

#include <dodona/dd/algebra.hpp>
#include <dodona/dd/restrict.hpp>
#include <dodona/star/queries.hpp>

#include "../windows/windows.hpp"
#include "../words/events.hpp"
#include "../words/violations.hpp"

namespace dodona::star {
namespace {

/// Each word of a diagram, followed by its word over some windows. A window's variable is decided
/// right after its last part, so a node remembers only the windows that are open.
class WithWindows {
public:
  /// A node of the diagram, then for each proposition whether its open window is true so far.
  using State = std::vector<std::uint32_t>;

  /// `words` is in the default order.
  WithWindows(const Characterization& result, dd::Diagram words, std::span<const Window> windows)
      : words_(std::move(words)),
        parts_(detail::windows_of(result)),
        windows_(windows),
        propositions_(result.model->propositions.size()) {
    for (const Window& window : windows)
      propositions_ = std::max(propositions_, window.proposition + 1);
  }

  [[nodiscard]] std::size_t variable_count() const { return parts_.size() + windows_.size(); }
  [[nodiscard]] State root() const {
    State state(1 + propositions_);
    state[0] = static_cast<std::uint32_t>(words_.root());
    return state;
  }
  void assign(State& state, dd::Decision decision) const {
    if (decision.variable < parts_.size()) {
      state[0] = static_cast<std::uint32_t>(words_.child(dd::Level{std::size_t{decision.variable}},
                                                         dd::NodeId{state[0]}, decision.value));
      if (decision.value) state[1 + parts_[decision.variable].proposition] = 1;
    } else if (std::exchange(state[1 + windows_[decision.variable - parts_.size()].proposition],
                             0) != (decision.value ? 1 : 0)) {
      state[0] = static_cast<std::uint32_t>(dd::no_node);
    }
  }
  static bool feasible(const State& state, dd::Decision /*decision*/) { return accepts(state); }
  static bool accepts(const State& state) { return state[0] != dd::no_node; }

  [[nodiscard]] dd::Diagram window_words() const {
    std::vector<std::size_t> order(variable_count());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](std::size_t variable) {
      const Window& window =
          variable < parts_.size() ? parts_[variable] : windows_[variable - parts_.size()];
      return std::pair(std::size_t{variable < parts_.size() ? window.first : last_part(window)},
                       window.proposition);
    });
    std::vector<dd::Variable> kept;
    for (std::size_t i = parts_.size(); i < variable_count(); ++i) kept.emplace_back(i);
    return dd::reorder(dd::project(dd::build(*this, dd::Order(order)), kept), dd::DefaultOrder{});
  }

private:
  /// The first step of the last part that lies in `window`, or its own if none does.
  [[nodiscard]] reach::Step last_part(const Window& window) const {
    auto part = std::ranges::upper_bound(parts_, window.last, {}, &Window::first);
    while (part != parts_.begin() && (--part)->first >= window.first) {
      if (detail::lies_in(*part, window)) return part->first;
    }
    return window.first;
  }

  dd::Diagram words_;
  std::vector<Window> parts_;
  std::span<const Window> windows_;
  std::size_t propositions_;
};

}  // namespace

dd::Diagram detail::over_windows(const Characterization& result, const dd::Diagram& words,
                                 std::span<const Window> windows) {
  dd::Diagram ordered = dd::reorder(words, dd::DefaultOrder{});
  if (std::ranges::equal(windows, windows_of(result))) return ordered;
  return WithWindows(result, std::move(ordered), windows).window_words();
}

Characterization windowed(Characterization result, const WindowChoice& windows) {
  result = by_events(result);
  const std::vector<Window> chosen = detail::choose_windows(result, windows);
  result.words = detail::over_windows(result, result.words, chosen);
  detail::set_windows(result, chosen);
  result.violating = detail::violations(result);
  result.graph = nullptr;
  if (result.count_at_most)
    result.count_at_most = std::min(*result.count_at_most, dd::Count(1) << chosen.size());
  if (result.horizon < result.model->steps) result.count_at_most.reset();
  return result;
}

std::optional<Overview> overview(const Characterization& result) {
  if (!result.complete()) {
    if (!result.overview) return std::nullopt;
    const Characterization& coarse = *result.overview;
    return Overview{detail::windows_of(coarse), coarse.violating, coarse.words - coarse.violating};
  }
  if (!detail::reads_events(result)) return overview(by_events(result));
  const std::vector<Window> windows = detail::overview_windows(detail::windows_of(result));
  if (windows.empty() || windows.size() > detail::few_windows) return std::nullopt;
  return Overview{windows, detail::over_windows(result, result.violating, windows),
                  detail::over_windows(result, result.words - result.violating, windows)};
}

dd::Diagram words_behind(const Characterization& result, const Overview& view,
                         const dd::Word& word) {
  if (!detail::reads_events(result)) {
    const Characterization events = by_events(result);
    return dd::reorder(detail::respelt(words_behind(events, view, word), events, result),
                       result.words.order());
  }
  const auto all_false = [&](const auto& counts) {
    std::string pattern(result.variables.size(), '?');
    for (dd::Variable window; window < view.windows.size(); ++window) {
      for (dd::Variable part; part < pattern.size() && counts(window); ++part) {
        if (detail::lies_in(result.window(part), view.windows[window])) pattern[part] = '0';
      }
    }
    return pattern;
  };
  const dd::Diagram all = dd::Diagram::all(result.words.order());
  dd::Diagram fitting =
      dd::matching(all, all_false([&](dd::Variable window) { return !word[window]; }));
  for (dd::Variable wanted; wanted < word.size(); ++wanted) {
    if (word[wanted])
      fitting = fitting -
                dd::matching(all, all_false([&](dd::Variable window) { return window == wanted; }));
  }
  return result.words & fitting;
}

}  // namespace dodona::star
