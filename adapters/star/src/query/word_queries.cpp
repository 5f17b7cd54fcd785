#include <algorithm>
#include <array>
#include <cstdint>

#include <dodona/dd/reorder.hpp>
#include <dodona/star/queries.hpp>

#include "../words/events.hpp"

namespace dodona::star {
namespace {

bool counts(const Characterization& result, std::size_t variable, PropositionFilter only) {
  return !only || result.variables[variable].proposition == *only;
}

bool ends_step(const Characterization& result, std::size_t variable) {
  return variable + 1 == result.variables.size() ||
         result.variables[variable + 1].step != result.variables[variable].step;
}

/// Each extreme is the best run of a small weighted automaton that reads one step at a time.
enum Phase : std::uint8_t { before, inside, after };

struct Shift {
  Phase phase;
  std::int64_t gain;
};

/// `adjacent`: the last step read was the one just before this.
std::vector<Shift> shifts(Extreme extreme, Phase phase, bool unsafe, bool adjacent,
                          std::int64_t step) {
  const bool continues = phase == inside && adjacent;
  if (extreme == Extreme::longest || extreme == Extreme::fewest) {
    return {{before, unsafe ? (extreme == Extreme::longest ? 1 : -1) : 0}};
  }
  if (extreme == Extreme::most_excursions)
    return {{unsafe ? inside : before, unsafe && !continues ? 1 : 0}};

  // The others guess which run, or which one step, is to be scored.
  std::vector<Shift> result{{phase == before ? before : after, 0}};
  if (unsafe && extreme == Extreme::longest_contiguous && (phase == before || continues))
    result.push_back({inside, 1});
  if (unsafe && extreme != Extreme::longest_contiguous && phase == before) {
    result.push_back({after, extreme == Extreme::latest ? step : -step});
  }
  return result;
}

/// The best way to each pair of a diagram node and an automaton state, level by level.
class BestRuns {
public:
  BestRuns(const Characterization& result, Extreme extreme, PropositionFilter only)
      : result_(result),
        words_(dd::reorder(result.violating, dd::DefaultOrder{})),
        extreme_(extreme),
        only_(only) {
    cells_.emplace_back(states)[0].score = 0;
    for (dd::Level level; level < words_.variable_count(); ++level) {
      const bool last = level.next() == words_.variable_count();
      cells_.emplace_back(states * (last ? 1 : words_.nodes(level.next()).size()));
      for (std::size_t from = 0; from < cells_[level].size(); ++from) {
        if (!cells_[level][from].score) continue;
        relax(level, from, false);
        relax(level, from, true);
      }
      if (ends_step(result, level))
        previous_step_ = result.window(dd::Variable{std::size_t{level}}).last;
    }
  }

  [[nodiscard]] std::optional<Scored> best() const {
    const bool needs_a_step = extreme_ == Extreme::earliest || extreme_ == Extreme::latest;
    const auto& ends = cells_.back();
    const auto top =
        std::max_element(ends.begin() + (needs_a_step ? 2 * after : 0), ends.end(),
                         [](const Cell& a, const Cell& b) { return a.score < b.score; });
    if (!top->score) return std::nullopt;
    Scored found{dd::Word(words_.variable_count()),
                 static_cast<std::size_t>(std::abs(*top->score))};
    auto at = static_cast<std::size_t>(top - ends.begin());
    for (std::size_t level = words_.variable_count(); level > 0; at = cells_[level--][at].from) {
      found.word.set(dd::Variable{level - 1}, cells_[level][at].value);
    }
    return found;
  }

private:
  /// A phase, and whether the step being read is unsafe so far.
  static constexpr std::size_t states = 6;

  struct Cell {
    std::optional<std::int64_t> score;
    std::size_t from = 0;
    bool value = false;
  };

  void relax(dd::Level level, std::size_t from, bool value) {
    const dd::NodeId child = words_.child(level, dd::NodeId{from / states}, value);
    if (child == dd::no_node) return;
    const auto phase = static_cast<Phase>(from % states / 2);
    const bool unsafe = from % 2 == 1 || (value && counts(result_, level, only_));
    const auto offer = [&](Shift shift, bool pending) {
      Cell& cell =
          cells_[level + 1][child * states + 2 * std::size_t{shift.phase} + (pending ? 1 : 0)];
      const std::int64_t score = cells_[level][from].score.value_or(0) + shift.gain;
      if (cell.score < score) cell = {score, from, value};
    };
    if (!ends_step(result_, level)) return offer({phase, 0}, unsafe);
    const reach::Step step = result_.variables[level].step;
    for (const Shift shift : shifts(extreme_, phase, unsafe, previous_step_.next() == step,
                                    static_cast<std::int64_t>(step))) {
      offer(shift, false);
    }
  }

  const Characterization& result_;
  dd::Diagram words_;
  Extreme extreme_;
  PropositionFilter only_;
  reach::Step previous_step_;
  std::vector<std::vector<Cell>> cells_;
};

}  // namespace

std::optional<Scored> find(const Characterization& result, Extreme extreme,
                           PropositionFilter only) {
  if (result.violating.empty()) return std::nullopt;
  const Characterization events = by_events(result);
  std::optional<Scored> best = BestRuns(events, extreme, only).best();
  if (best) best->word = detail::respelt(best->word, events, result);
  return best;
}

std::vector<reach::Step> always_unsafe(const Characterization& result, PropositionFilter only) {
  if (!detail::reads_events(result)) return always_unsafe(by_events(result), only);
  const dd::Diagram words = dd::reorder(result.violating, dd::DefaultOrder{});
  std::vector<reach::Step> steps;
  // The nodes that a word can reach with the current step still safe. Every node lies on a word.
  std::vector<bool> safe(1, true);
  for (dd::Level level; level < words.variable_count() && !words.empty(); ++level) {
    std::vector<bool> next(level.next() < words.variable_count() ? words.nodes(level.next()).size()
                                                                 : 1);
    for (dd::NodeId node; node < safe.size(); ++node) {
      for (const bool value : {false, true}) {
        const dd::NodeId child = words.child(level, node, value);
        if (safe[node] && child != dd::no_node && !(value && counts(result, level, only)))
          next[child] = true;
      }
    }
    safe = std::move(next);
    if (!ends_step(result, level)) continue;
    if (std::count(safe.begin(), safe.end(), true) == 0)
      steps.push_back(result.variables[level].step);
    safe.assign(safe.size(), true);
  }
  return steps;
}

std::vector<reach::Step> unsafe_steps(const Characterization& result, const dd::Word& word,
                                      PropositionFilter only) {
  std::vector<reach::Step> steps;
  for (const Window& event : detail::events_in(result, word)) {
    if ((!only || event.proposition == *only) && (steps.empty() || steps.back() != event.first))
      steps.push_back(event.first);
  }
  return steps;
}

}  // namespace dodona::star
