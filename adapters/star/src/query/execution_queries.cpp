#include <algorithm>
#include <limits>
#include <utility>

#include <dodona/core/stopped.hpp>
#include <dodona/dd/reorder.hpp>
#include <dodona/dd/restrict.hpp>
#include <dodona/lp/optimize.hpp>
#include <dodona/star/queries.hpp>

#include "../graph/execution_at.hpp"
#include "../graph/margins.hpp"
#include "../graph/unfolding.hpp"
#include "../graph/walk.hpp"
#include "../windows/windows.hpp"
#include "../words/events.hpp"
#include "../words/paths.hpp"

namespace dodona::star {
namespace {

constexpr double no_value = -std::numeric_limits<double>::infinity();

/// Branch and bound over words, paths and convex pieces. More conditions never raise an optimum, so
/// a prefix bounds all that follows it.
class Maximizer {
public:
  Maximizer(const reach::Model& model, std::stop_token stop)
      : model_(model), stop_(std::move(stop)) {}

  /// What a new optimum must exceed. Ties, which are many, are not explored.
  [[nodiscard]] double floor() const {
    return best_ ? best_->value + lp::tolerance::optimality * std::abs(best_->value) : no_value;
  }

  /// Among `words`, which are in the default order.
  void search(const reach::ReachGraph& graph, const dd::Diagram& words,
              const lp::Objective& unlimited, reach::Reading where = {}) {
    const lp::Objective objective = [&](std::span<const lp::Condition> members) {
      Stopped::throw_if(stop_);
      return unlimited(members);
    };
    detail::Walk walk{.merge = detail::Walk::Merge::same_conditions, .stop = stop_};
    walk.follow = detail::within(graph, words);
    walk.score = [&](const lp::Conjunction& conditions) {
      const auto bound = objective(conditions.members());
      proved_ = proved_ && (!bound || bound->proved);
      if (!bound) return std::optional<double>();
      // Among ties, a bound that its own point attains goes first, and so ends the others.
      return std::optional(
          lp::bound_of_cells(*graph.conditions, conditions.members(), *bound, objective)
              .value_or(bound->value + lp::tolerance::optimality / 2 * std::abs(bound->value)));
    };
    walk.worthwhile = [&](double bound) { return bound > floor(); };
    walk.arrive = [&](const detail::Trail& trail) {
      if (const auto top =
              lp::best_cell(*graph.conditions, trail.conditions.members(), objective, floor())) {
        best_ = {trail.word, detail::execution_at(model_, graph, top->point, trail), top->value,
                 top->proved, where};
      }
      return true;
    };
    try {
      if (!words.empty() && !walk.run(graph)) proved_ = false;
    } catch (const Stopped&) {
      proved_ = false;
    }
  }

  std::optional<Best> take() {
    if (best_) best_->proved = best_->proved && proved_;
    return std::move(best_);
  }

private:
  const reach::Model& model_;
  std::stop_token stop_;
  std::optional<Best> best_;
  bool proved_ = true;
};

/// One convex piece of one variable's proposition, on one reachable set.
struct Target {
  dd::Variable variable;
  reach::Reading where;
  reach::JunctionId junction;
  std::vector<lp::Form> margins{};
  double bound = -no_value;
  /// The set's conditions. They are dropped once they have tightened the bound.
  std::vector<lp::Conjunction> sets{};
};

void add_targets(const Characterization& result, const reach::Snapshot& set, PropositionFilter only,
                 std::vector<Target>& targets) {
  const auto end = std::ranges::upper_bound(result.variables, set.step, {}, &reach::Reading::step);
  const auto first =
      result.last_steps.empty()
          ? std::ranges::lower_bound(result.variables, set.step, {}, &reach::Reading::step)
          : result.variables.begin();
  for (auto reading = first; reading != end; ++reading) {
    const dd::Variable variable{static_cast<std::size_t>(reading - result.variables.begin())};
    if ((only && reading->proposition != *only) || result.window(variable).last < set.step)
      continue;
    for (const auto& piece : detail::convex_pieces(
             result.model->propositions[reading->proposition].predicate, set.mode)) {
      Target target{variable, {reading->proposition, set.step}, set.junction};
      for (const reach::Expression& margin : piece) {
        const lp::Range range = target.margins.emplace_back(set.form(margin)).range();
        target.bound = std::min(target.bound, range.center + range.radius + range.rounding);
      }
      if (target.bound < 0) continue;
      target.sets.assign(set.sets.begin(), set.sets.end());
      targets.push_back(std::move(target));
    }
  }
}

/// Bounds the target by its set's own conditions, whatever the word.
void tighten(Target& target, const lp::Conditions& table) {
  double greatest = no_value;
  for (const lp::Conjunction& set : std::exchange(target.sets, {})) {
    const auto found = lp::maximize(table, set.members(), target.margins);
    greatest = std::max(greatest, found && found->proved ? found->value : target.bound);
  }
  target.bound = std::min(target.bound, greatest);
}

/// Without the paths that pass `junction` by. It is one that reads a variable.
reach::ReachGraph only_through(reach::ReachGraph graph, reach::JunctionId junction) {
  const std::size_t level = graph.junctions[junction].variables_read;
  std::vector<bool> leads_there(graph.junctions.size());
  leads_there[junction] = true;
  for (std::size_t at = graph.junctions.size(); at-- > 0;) {
    reach::Junction& other = graph.junctions[at];
    if (at == junction || other.variables_read > level) continue;
    const auto leads = [&](const reach::Arc& arc) -> bool { return leads_there[arc.target]; };
    if (!other.reads) std::erase_if(other.arcs, std::not_fn(leads));
    leads_there[at] = std::ranges::any_of(other.arcs, leads);
  }
  return graph;
}

}  // namespace

std::optional<Best> deepest(const Characterization& result, PropositionFilter only,
                            const std::stop_token& stop) {
  if (result.violating.empty()) return std::nullopt;
  if (!detail::reads_events(result)) {
    const Characterization events = by_events(result);
    std::optional<Best> best = deepest(events, only, stop);
    if (best) best->word = detail::respelt(best->word, events, result);
    return best;
  }
  std::vector<Target> targets;
  reach::SolverJudge judge;
  const auto observe = [&](const reach::Snapshot& set) {
    add_targets(result, set, only, targets);
    return true;
  };
  const reach::ReachGraph graph = detail::visit_sets(result, judge, observe, stop);
  if (stop.stop_requested() || graph.horizon != result.horizon) return std::nullopt;
  std::ranges::make_heap(targets, {}, &Target::bound);

  const dd::Diagram violating = dd::reorder(result.violating, dd::DefaultOrder{});
  Maximizer maximizer(*result.model, stop);
  while (!targets.empty() && targets.front().bound > maximizer.floor()) {
    std::ranges::pop_heap(targets, {}, &Target::bound);
    if (!targets.back().sets.empty()) {
      tighten(targets.back(), *graph.conditions);
      std::ranges::push_heap(targets, {}, &Target::bound);
      continue;
    }
    const Target target = std::move(targets.back());
    targets.pop_back();
    // A window may span steps at which its proposition cannot hold.
    if (std::ranges::count(graph.variables, target.where) == 0) continue;
    std::string pattern(result.variables.size(), '?');
    pattern[target.variable] = '1';
    const auto depth = [&](std::span<const lp::Condition> members) {
      return lp::maximize(*graph.conditions, members, target.margins);
    };
    maximizer.search(
        detail::windowed_graph(only_through(graph, target.junction), *judge.table(), result),
        dd::matching(violating, pattern), depth, target.where);
    if (stop.stop_requested()) break;
  }
  return maximizer.take();
}

std::optional<Best> most_robust(const Characterization& result, const std::stop_token& stop) {
  if (result.violating.empty()) return std::nullopt;
  const auto graph = detail::graph_of(result);
  Maximizer maximizer(*result.model, stop);
  maximizer.search(*graph, dd::reorder(result.violating, dd::DefaultOrder{}),
                   [&](std::span<const lp::Condition> members) {
                     return lp::center(*graph->conditions, members);
                   });
  return maximizer.take();
}

}  // namespace dodona::star
