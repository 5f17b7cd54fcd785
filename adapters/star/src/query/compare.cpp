#include <algorithm>
#include <array>
#include <map>

#include <fmt/format.h>

#include <dodona/dd/algebra.hpp>
#include <dodona/dd/count.hpp>
#include <dodona/dd/words.hpp>
#include <dodona/reach/detail/invariant.hpp>
#include <dodona/star/design.hpp>
#include <dodona/star/queries.hpp>
#include <dodona/star/witnesses.hpp>

#include "../windows/windows.hpp"
#include "../words/events.hpp"
#include "../words/paths.hpp"

namespace dodona::star {
namespace {

/// One of the two results, whose propositions have their places among those of both.
class Side {
public:
  Side(const Characterization& result, const std::vector<std::string>& all) : result_(result) {
    const std::vector<std::string> own = result.model->proposition_names();
    std::size_t lacking = own.size();
    for (const std::string& name : all) {
      const auto found = std::ranges::find(own, name);
      own_.push_back(found == own.end() ? lacking++
                                        : static_cast<std::size_t>(found - own.begin()));
    }
  }

  void add_windows(std::vector<Window>& all) const {
    for (Window window : detail::windows_of(result_)) {
      window.proposition =
          static_cast<std::size_t>(std::ranges::find(own_, window.proposition) - own_.begin());
      all.push_back(window);
    }
  }

  [[nodiscard]] std::vector<Window> translated(std::vector<Window> windows) const {
    for (Window& window : windows) window.proposition = own_[window.proposition];
    return windows;
  }

  [[nodiscard]] dd::Diagram over(const std::vector<Window>& windows, bool violating) const {
    return detail::over_windows(result_, violating ? result_.violating : result_.words,
                                translated(windows));
  }

private:
  const Characterization& result_;
  std::vector<std::size_t> own_;  ///< By the propositions of both. Those that it lacks come last.
};

/// Joins the windows that share a step.
std::vector<Window> disjoint(std::vector<Window> all) {
  std::ranges::sort(all, {},
                    [](const Window& one) { return std::pair(one.first, one.proposition); });
  std::vector<Window> windows;
  std::map<std::size_t, std::size_t> latest;  // By proposition.
  for (const Window& window : all) {
    const auto [entry, added] = latest.try_emplace(window.proposition);
    if (added || windows[entry->second].last < window.first) {
      entry->second = windows.size();
      windows.push_back(window);
    }
    windows[entry->second].last = std::max(windows[entry->second].last, window.last);
  }
  return windows;
}

Alignment align(const Side& first, const Side& second, const std::vector<Window>& windows) {
  const auto difference = [&](bool violating) {
    const dd::Diagram before = first.over(windows, violating);
    const dd::Diagram after = second.over(windows, violating);
    return Difference{before & after, before - after, after - before};
  };
  return {windows, difference(false), difference(true)};
}

/// What a reader should know before taking a difference for a change in the system.
std::vector<std::string> caveats(const Characterization& first, const Characterization& second) {
  std::vector<std::string> found;
  for (const auto& [result, name] : {std::pair(&first, "first"), std::pair(&second, "second")}) {
    if (!result->complete() || result->unsettled > 0) {
      found.push_back(fmt::format("the {} result is {}, so it may have words that it does not show",
                                  name, result->complete() ? "in doubt" : "incomplete"));
    }
    if (result->claim && !result->claim->ranges.empty())
      found.push_back(fmt::format("the {} result has the words of one value in each range", name));
    if (!result->only.empty())
      found.push_back(fmt::format("the {} result describes only some executions", name));
  }
  if (first.specification.text != second.specification.text) {
    found.push_back(fmt::format("the specifications differ: {}, and {}", first.specification.text,
                                second.specification.text));
  }
  for (const auto& [name, predicate] : first.model->propositions) {
    const auto& others = second.model->propositions;
    const auto other = std::ranges::find(others, name, &reach::Proposition::name);
    if (other == others.end()) continue;
    const std::array texts{first.model->print(predicate), second.model->print(other->predicate)};
    if (texts[0] != texts[1])
      found.push_back(
          fmt::format("{} is {} in the first, and {} in the second", name, texts[0], texts[1]));
  }
  return found;
}

std::optional<Margin> margin_known_to(const Characterization& result) {
  if (!reach::detail::is_plain_invariant(result.specification.formula) ||
      result.horizon < result.model->steps ||
      result.specification.text != result.model->specification.text)
    return std::nullopt;
  if (!result.depths.empty()) {
    const Depth deepest = std::ranges::max(result.depths, {}, &Depth::value);
    return Margin{0 - deepest.value, deepest.attained};
  }
  if (result.approaches.empty()) return std::nullopt;
  const Approach nearest = std::ranges::min(result.approaches, {}, &Approach::distance);
  return Margin{nearest.distance, nearest.attained};
}

}  // namespace

Comparison compare(const Characterization& first, const Characterization& second) {
  detail::require_words(first);
  detail::require_words(second);
  const bool periods_differ =
      first.model->period && second.model->period && first.model->period != second.model->period;
  if (first.model->dt != second.model->dt || periods_differ) {
    const auto text_of = [](const reach::Model& model) {
      const std::string dt = model.step_time() ? fmt::format("dt {}", *model.step_time()) : "";
      return model.dt ? dt : "discrete time" + (model.period ? " with " + dt : "");
    };
    throw InputError(fmt::format(
        "the sampling times differ, so the steps cannot be matched: the first has {}, and the "
        "second {}",
        text_of(*first.model), text_of(*second.model)));
  }
  if (!detail::reads_events(first) || !detail::reads_events(second)) {
    const Characterization events = by_events(second);
    Comparison found = compare(by_events(first), events);
    if (found.novelty) found.novelty->word = detail::respelt(found.novelty->word, events, second);
    return found;
  }
  std::vector<std::string> names = first.model->proposition_names();
  for (const std::string& name : second.model->proposition_names()) {
    if (std::ranges::count(names, name) == 0) names.push_back(name);
  }
  const Side before(first, names);
  const Side after(second, names);
  std::vector<Window> parts;
  before.add_windows(parts);
  after.add_windows(parts);
  const std::vector<Window> windows = disjoint(std::move(parts));

  Comparison found{names, align(before, after, windows)};
  found.warnings = caveats(first, second);
  found.margins = {margin_known_to(first), margin_known_to(second)};
  found.complete = first.complete() && second.complete() && first.unsettled + second.unsettled == 0;
  const auto& [both, only_first, only_second] = found.finest.words;
  if (dd::count(both | only_first | only_second) > few_words) {
    const std::vector<Window> few = detail::overview_windows(windows);
    if (few.size() <= detail::few_windows) found.overview = align(before, after, few);
  }
  if (const dd::Diagram& novel = found.finest.violating.only_second; !novel.empty()) {
    const dd::Word aligned = *dd::words(novel).begin();
    const dd::Diagram behind = words_behind(second, {after.translated(windows), {}, {}}, aligned);
    const dd::Word word = *dd::words(behind & second.violating).begin();
    found.novelty = {aligned, word, Witnesses(second)(word)};
  }
  return found;
}

}  // namespace dodona::star
