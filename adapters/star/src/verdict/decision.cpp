#include "decision.hpp"

#include <algorithm>

#include <dodona/dd/cubes.hpp>
#include <dodona/dd/words.hpp>
#include <dodona/reach/detail/invariant.hpp>

#include "../graph/walk.hpp"
#include "../words/violations.hpp"

namespace dodona::star::detail {
namespace {

constexpr std::size_t few_variables = 16;                ///< Their words are listed in a moment.
constexpr std::size_t most_violating_nodes = 1'000'000;  ///< Of the words that would violate.
constexpr std::uint64_t operations_to_decide = 30'000'000'000;  ///< Some seconds.
constexpr std::uint64_t operations_a_node = 200;                ///< For each cube.

/// A cube around `word`, within `words`, of which no further bit can be freed.
dd::Cube prime_cube(const dd::Diagram& words, const dd::Word& word) {
  const std::size_t count = word.size();
  std::vector<std::vector<bool>> accepts(count + 1, {true});  // The rest of `word`, from each node.
  const auto leads_on = [&](dd::Level level, dd::NodeId node, bool value) -> bool {
    const dd::NodeId child = words.child(level, node, value);
    return child != dd::no_node && accepts[level.next()][child];
  };
  for (std::size_t at = count; at-- > 0;) {
    accepts[at].resize(words.nodes(dd::Level{at}).size());
    for (dd::NodeId node; node < accepts[at].size(); ++node)
      accepts[at][node] = leads_on(dd::Level{at}, node, word[dd::Variable{at}]);
  }
  dd::Cube cube(word);
  std::vector<dd::NodeId> reached{words.root()};
  for (dd::Level level; level < count; ++level) {
    const dd::Variable variable{std::size_t{level}};
    if (std::ranges::all_of(
            reached, [&](dd::NodeId node) { return leads_on(level, node, !word[variable]); }))
      cube.release(variable);
    for (const dd::NodeId node : std::exchange(reached, {})) {
      for (const bool value : {false, true}) {
        if (cube.allows(variable, value)) reached.push_back(words.child(level, node, value));
      }
    }
    std::sort(reached.begin(), reached.end());
    reached.erase(std::unique(reached.begin(), reached.end()), reached.end());
  }
  return cube;
}

class Decider {
public:
  Decider(const Characterization& steps, Possible possible, Budget& budget)
      : steps_(steps), graph_(*steps.graph), possible_(std::move(possible)), budget_(budget) {}

  /// A violating cube that some execution has, if there is one. Throws Stopped or dd::LimitReached.
  std::optional<dd::Cube> find() {
    const dd::Limits limits{most_violating_nodes, budget_.token()};
    Characterization any = steps_;
    any.words = dd::Diagram::all(dd::DefaultOrder{}(graph_.variables.size()));
    const dd::Diagram violating = violations(any, limits);
    std::size_t asked = 0;
    for (dd::Diagram open = violating; !open.empty(); ++asked) {
      budget_.compute(operations_a_node * (open.node_count() + violating.node_count()));
      dd::Cube cube = prime_cube(violating, *dd::words(open).begin());
      if (word_in(cube, true)) return cube;
      // Most formulas have about as many cubes as steps. For others, shorter nogoods pay.
      if (asked > 2 * cube.size()) shrink(cube);
      open = dd::avoiding(open, {cube}, limits);
    }
    return std::nullopt;
  }

  /// That of some execution. If `loosely`, its free bits are not read.
  std::optional<dd::Word> word_in(const dd::Cube& cube, bool loosely) {
    std::optional<dd::Word> found;
    const Walk walk{.follow =
                        [&](reach::JunctionId junction, dd::NodeId node, bool value) {
                          return cube.allows(
                                     dd::Variable{graph_.junctions[junction].variables_read}, value)
                                     ? node
                                     : dd::no_node;
                        },
                    .score =
                        [&](const lp::Conjunction& set) {
                          return possible_(set) ? std::optional(0.0) : std::nullopt;
                        },
                    .arrive =
                        [&](const Trail& trail) {
                          if (possible_(trail.conditions)) found = trail.word;
                          return !found;
                        },
                    .merge = Walk::Merge::same_future,
                    .stop = budget_.token(),
                    .cube = loosely ? &cube : nullptr};
    if (!walk.run(graph_) && !found) throw Stopped{};
    return found;
  }

private:
  void shrink(dd::Cube& nogood) {
    for (dd::Variable variable; variable < nogood.size(); ++variable) {
      if (nogood.is_free(variable)) continue;
      dd::Cube wider = nogood;
      wider.release(variable);
      if (!word_in(wider, true)) nogood = std::move(wider);
    }
  }

  const Characterization& steps_;
  const reach::ReachGraph& graph_;
  Possible possible_;
  Budget& budget_;
};

bool can_decide(const Characterization& steps) {
  return steps.horizon == steps.model->steps && steps.unsettled == 0 &&
         steps.variables.size() <= dd::most_cube_variables;
}

}  // namespace

bool is_worth_deciding(const Characterization& steps) {
  // Where each variable is a violation by itself, the first word that has one is found at once.
  return steps.variables.size() > few_variables &&
         !reach::detail::is_plain_invariant(steps.specification.formula);
}

Decision decide_steps(const Characterization& steps, const std::stop_token& stop) {
  constexpr std::uint64_t operations_a_choice = 5'000;
  if (!can_decide(steps)) return {};
  Budget budget({.stop = stop, .operations = operations_to_decide});
  lp::Oracle oracle(*steps.graph->conditions, lp::Backend::automatic, budget.token(), &budget);
  const auto possible = [&](const lp::Conjunction& set) {
    budget.compute(operations_a_choice);
    return oracle.satisfiable(set.members());
  };
  Decider decider(steps, possible, budget);
  Decision decision;
  try {
    const std::optional<dd::Cube> cube = decider.find();
    if (cube) decision.word = decider.word_in(*cube, false);
    decision.verdict = !cube           ? Verdict::holds
                       : decision.word ? Verdict::violated
                                       : Verdict::unknown;
  } catch (const Stopped&) {
    decision.verdict = Verdict::unknown;
  } catch (const dd::LimitReached&) {
    decision.verdict = Verdict::unknown;
  }
  decision.work = oracle.work();
  return decision;
}

bool rules_out_violations(const Characterization& steps, reach::Judge& judge) {
  if (!can_decide(steps)) return false;
  Budget budget({.operations = operations_to_decide});
  try {
    return !Decider(
                steps, [&](const lp::Conjunction& set) { return judge.possible(set.members()); },
                budget)
                .find();
  } catch (const Stopped&) {
    return false;
  } catch (const dd::LimitReached&) {
    return false;
  }
}

}  // namespace dodona::star::detail
