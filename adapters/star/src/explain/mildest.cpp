#include "mildest.hpp"

#include <algorithm>
#include <set>

#include <dodona/core/stopped.hpp>
#include <dodona/lp/optimize.hpp>
#include <dodona/lp/tolerances.hpp>
#include <dodona/star/witnesses.hpp>

#include "../graph/execution_at.hpp"
#include "points.hpp"

namespace dodona::star::detail {
namespace {

/// Finds the least scale at which a convex cell has a point, by one LP. At scale s a point is
/// n + s (z - n), for the nominal n and a z of the sets, and a row times 1/s is linear in z and
/// 1/s.
class ScaleSolver {
public:
  ScaleSolver(const reach::Model& model, const reach::ReachGraph& graph)
      : table_(*graph.conditions),
        nominal_(point_of(nominal_execution(model, graph.basis), model, graph.basis)),
        columns_(std::max(table_.dimension(), nominal_.size())) {
    const reach::Basis& basis = graph.basis;
    std::vector<lp::Condition> cuts;
    table_.flatten(basis.initial().inside(table_, basis.initial_set()), cuts);
    for (reach::Step step; step < graph.inputs_cut; ++step)
      table_.flatten(basis.input_inside(table_, model, step), cuts);
    cuts_.insert(cuts.begin(), cuts.end());
  }

  /// As an lp::Objective, whose value is minus the scale.
  std::optional<lp::Optimum> operator()(std::span<const lp::Condition> members) const {
    constexpr double stage = 16;     // One LP spans no wider a range, or its rows lose digits.
    constexpr double last = 65'536;  // A scale below its inverse counts as 0.
    std::optional<lp::Optimum> best;
    for (lp::Interval inverse{1, stage}; inverse.high <= last;
         inverse = {inverse.high / 2, inverse.high * stage}) {
      std::optional<lp::Optimum> found = solve(members, inverse);
      if (!found) return best;
      best = std::move(found);
      if (-best->value * inverse.high > 1 + lp::tolerance::default_epsilon) return best;
    }
    if (best) best->value = 0;
    return best;
  }

private:
  [[nodiscard]] std::optional<lp::Optimum> solve(std::span<const lp::Condition> members,
                                                 lp::Interval inverse) const {
    const lp::Form stretch{{inverse.radius()}, columns_, inverse.center()};
    lp::Conditions table;
    std::vector<lp::Condition> rows;
    const auto add = [&](const lp::Form& form) {
      rows.push_back(table.at_most_zero(form, 0, lp::Boundary::firm));
    };
    for (const lp::Condition member : members) {
      if (!table_.is_literal(member)) continue;
      const lp::Inequality row = table_.inequality(member);
      lp::Form form{{row.normal.begin(), row.normal.end()}, row.first};
      double at_nominal = 0;
      for (std::size_t column = row.first; double& entry : form.coefficients) {
        entry *= row.sign;
        column < nominal_.size() ? at_nominal += entry * nominal_[column] : entry *= inverse.high;
        ++column;
      }
      form.constant = cuts_.contains(member) ? -row.target() : -at_nominal;
      add(cuts_.contains(member) ? form : form.add(at_nominal - row.target(), stretch));
    }
    // A kink is no source, so its column keeps its range.
    for (std::size_t column = nominal_.size(); column < columns_; ++column) {
      for (const double side : {inverse.high, -inverse.high})
        add(lp::Form{{side}, column}.add(-1, stretch));
    }
    if (std::ranges::count(rows, lp::never) > 0) return std::nullopt;
    std::optional<lp::Optimum> top = lp::maximize(table, rows, std::array{stretch});
    if (!top) return top;
    const double scale = 1 / top->value;
    top->point.resize(columns_);
    for (std::size_t column = 0; double& value : top->point) {
      value = column < nominal_.size() ? nominal_[column] + scale * (value - nominal_[column])
                                       : scale * inverse.high * value;
      ++column;
    }
    top->value = -scale;
    return top;
  }

  lp::Conditions table_;
  lp::Point nominal_;
  std::size_t columns_;
  std::set<lp::Condition> cuts_;  ///< Of the sets, which shrink with them.
};

}  // namespace

std::vector<Explanation::Way> mildest_ways(const Characterization& result,
                                           std::span<const dd::Word> words,
                                           const std::stop_token& stop) {
  constexpr std::size_t most_lps = 2000;  // For one word.
  const reach::ReachGraph& graph = *result.graph;
  const ScaleSolver solver(*result.model, graph);
  lp::Oracle oracle(*graph.conditions);
  std::vector<Explanation::Way> ways;
  for (const dd::Word& word : words) {
    Explanation::Way way{word, {}, {}};
    std::size_t lps = 0;
    const lp::Objective objective = [&](std::span<const lp::Condition> members) {
      if (++lps > most_lps || stop.stop_requested()) throw Stopped{};
      return solver(members);
    };
    const auto arrive = [&](const Trail& trail) {
      const auto top = lp::best_cell(*graph.conditions, trail.conditions.members(), objective,
                                     -way.scale.high.value_or(HUGE_VAL));
      if (top)
        way = {word, {0, 0 - top->value}, execution_at(*result.model, graph, top->point, trail)};
      return true;
    };
    const Walk walk{.follow = spelling(graph, word),
                    .score = feasible_by(oracle),
                    .arrive = arrive,
                    .merge = Walk::Merge::same_conditions,
                    .stop = stop};
    try {
      if (walk.run(graph)) way.scale.low = way.scale.high.value_or(1);
    } catch (const Stopped&) {
      way.scale.low = 0;
    }
    if (!way.scale.high && stop.stop_requested()) break;
    if (!way.scale.high) way = {word, {way.scale.low, 1}, Witnesses(result)(word)};
    ways.push_back(std::move(way));
  }
  std::ranges::stable_sort(ways, {}, [](const Explanation::Way& way) { return way.scale.high; });
  return ways;
}

}  // namespace dodona::star::detail
