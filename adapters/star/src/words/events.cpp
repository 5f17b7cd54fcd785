#include "events.hpp"

#include <algorithm>

#include <fmt/format.h>

#include <dodona/dd/build.hpp>
#include <dodona/dd/reorder.hpp>
#include <dodona/dd/words.hpp>
#include <dodona/reach/detail/events.hpp>

#include "paths.hpp"
#include "violations.hpp"

namespace dodona::star {
namespace {

bool precedes(reach::Reading a, reach::Reading b) {
  return std::pair(a.step, a.proposition) < std::pair(b.step, b.proposition);
}

/// Follows the words of one spelling through the variables of the other. A step that only one of
/// them has is false in the other, and so true in that one.
struct Respelling {
  using State = dd::NodeId;

  const dd::Diagram& words;  ///< In the default order.
  const Characterization& from;
  const Characterization& to;

  [[nodiscard]] std::size_t variable_count() const { return to.variables.size(); }
  [[nodiscard]] State root() const { return skip(words.root(), 0, place_of(0)); }
  void assign(State& node, dd::Decision decision) const {
    const reach::Reading own = to.variables[decision.variable];
    const bool negated = from.model->propositions[own.proposition].name !=
                         to.model->propositions[own.proposition].name;
    std::size_t level = place_of(decision.variable);
    if (level < from.variables.size() && from.variables[level] == own) {
      node = words.child(dd::Level{level++}, node, decision.value != negated);
    } else if (decision.value != negated) {
      node = dd::no_node;
    }
    node = skip(node, level, place_of(decision.variable + 1));
  }
  static bool feasible(State node, dd::Decision /*decision*/) { return accepts(node); }
  static bool accepts(State node) { return node != dd::no_node; }

  /// How many variables of `from` come before one of `to`.
  [[nodiscard]] std::size_t place_of(std::size_t variable) const {
    if (variable == to.variables.size()) return from.variables.size();
    const auto next = std::ranges::lower_bound(from.variables, to.variables[variable], precedes);
    return static_cast<std::size_t>(next - from.variables.begin());
  }
  [[nodiscard]] State skip(State node, std::size_t level, std::size_t end) const {
    for (; level < end; ++level) node = words.child(dd::Level{level}, node, true);
    return node;
  }
};

bool may_block(const Characterization& result) {
  if (!result.graph) {
    return std::ranges::any_of(result.model->modes, [](const reach::Mode& mode) {
      return mode.terminal || !mode.invariant.is_true();
    });
  }
  return std::ranges::any_of(result.graph->junctions, [](const reach::Junction& junction) {
    return std::ranges::any_of(junction.arcs,
                               [](const reach::Arc& arc) { return arc.blocked_after.has_value(); });
  });
}

}  // namespace

Characterization by_events(const Characterization& result) {
  if (detail::reads_events(result)) return result;
  Characterization turned = result;
  turned.model = std::make_shared<const reach::Model>(detail::by_events(*result.model));
  turned.graph = nullptr;
  turned.variables = detail::graph_of(result)->events;
  turned.words = detail::respelt(result.words, result, turned);
  for (Approach& approach : turned.approaches) {
    const std::size_t p = approach.where.proposition;
    if (turned.model->propositions[p].name != result.model->propositions[p].name)
      approach.unwanted = !approach.unwanted;
  }
  detail::restate(turned, result.specification.text);
  return turned;
}

namespace detail {

reach::Model by_events(reach::Model model) {
  std::optional<reach::Model> turned = reach::detail::by_events(model);
  return turned ? std::move(*turned) : std::move(model);
}

bool reads_events(const Characterization& result) {
  return !reach::detail::by_events(*result.model);
}

dd::Diagram respelt(const dd::Diagram& words, const Characterization& from,
                    const Characterization& to) {
  if (from.model == to.model) return words;
  return dd::build(Respelling{dd::reorder(words, dd::DefaultOrder{}), from, to});
}

dd::Word respelt(const dd::Word& word, const Characterization& from, const Characterization& to) {
  if (from.model == to.model) return word;
  const dd::Diagram alone = dd::from_words(dd::DefaultOrder{}(word.size()), {word});
  const dd::Diagram turned = respelt(alone, from, to);
  if (turned.empty()) throw InputError("no execution has the word '" + word.str() + "'");
  return *dd::words(turned).begin();
}

std::vector<Window> events_in(const Characterization& result, const dd::Word& word) {
  const auto events = reach::detail::events_of(*result.model);
  std::vector<Window> found;
  for (dd::Variable variable; variable < word.size(); ++variable) {
    if (word[variable] == events[result.variables.at(variable).proposition].value)
      found.push_back(result.window(variable));
  }
  // A proposition fails wherever it is read and has no variable.
  const auto read = reach::steps_read(result.model->specification.formula, events.size());
  for (std::size_t p = 0; p < events.size(); ++p) {
    for (std::size_t i = 0; !events[p].value && i < read[p].size(); ++i) {
      for (reach::Step at = read[p][i].first; at <= std::min(read[p][i].last, result.horizon);
           ++at) {
        if (!std::ranges::binary_search(result.variables, reach::Reading{p, at}, precedes))
          found.push_back({p, at, at});
      }
    }
  }
  std::ranges::stable_sort(found, {}, &Window::first);
  return found;
}

std::vector<std::string> blocking_caveats(const Characterization& result) {
  const reach::Model& model = *result.model;
  const auto own = reach::detail::events_of(model);
  const auto asked = reach::detail::events_of(result.specification.formula, own.size());
  const auto read = reach::steps_read(result.specification.formula, own.size());
  std::vector<std::string> found;
  for (std::size_t p = 0; p < own.size(); ++p) {
    const bool agrees = !asked[p].contested && asked[p].value == own[p].value;
    if (agrees || read[p].empty() || read[p].back().last == 0 || !may_block(result)) continue;
    found.push_back(fmt::format(
        "once an execution blocks, {} counts as {} at every later step, and the formula may take "
        "that for something that happens",
        model.propositions[p].name, own[p].value ? "false" : "true"));
  }
  return found;
}

}  // namespace detail
}  // namespace dodona::star
