#include "invariant_margin.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include <dodona/lp/tolerances.hpp>
#include <dodona/reach/detail/invariant.hpp>
#include <dodona/reach/sources.hpp>
#include <dodona/star/design.hpp>

#include "../graph/execution_at.hpp"
#include "../graph/margins.hpp"

namespace dodona::star {
namespace {

/// The execution from a point, along a path that is open to it. Only its steps up to `last` count.
reach::Execution execution_through(const reach::Model& model, const reach::ReachGraph& graph,
                                   const lp::Point& given, reach::Step last) {
  const lp::Point point = graph.conditions->completed(given);
  detail::Trail trail;
  const auto is_open = [&](lp::Condition one) {
    return graph.conditions->clearance(one, point) >= -lp::tolerance::aim;
  };
  const detail::Walk walk{
      .score =
          [&](const lp::Conjunction& set) {
            return std::optional(static_cast<double>(std::ranges::count_if(set.members(), is_open) -
                                                     std::ssize(set.members())));
          },
      .arrive =
          [&](const detail::Trail& first) {
            trail = first;
            return false;
          }};
  static_cast<void>(walk.run(graph));
  reach::Execution execution = detail::execution_at(model, graph, point, trail);
  for (reach::Step step = last.next();
       model.has_input_cuts() && model.input_kinds.empty() && step < graph.basis.input_rows();
       ++step) {
    const auto row = static_cast<Eigen::Index>(step);
    execution.inputs.row(row) = graph.basis.constant_input()
                                    ? Eigen::VectorXd(execution.inputs.row(0))
                                    : reach::nominal_point(model.inputs_at(step));
  }
  return execution;
}

}  // namespace

std::optional<detail::Deepest> detail::deepest_of(const reach::Model& model, bool with_execution,
                                                  const std::stop_token& stop) {
  const auto clauses = reach::detail::clauses_of(model.specification.formula);
  if (!clauses) return std::nullopt;
  const reach::Model plain = reach::detail::with_a_proposition_each(model, *clauses);
  reach::SolverJudge judge;
  std::map<std::pair<std::size_t, reach::ModeId>, std::vector<detail::Margins>> pieces;
  detail::Peak peak(*judge.table(), SIZE_MAX, stop);
  if (with_execution) peak.keep_points();
  const auto look = [&](const reach::Snapshot& set) {
    for (std::size_t p = 0; p < clauses->size(); ++p) {
      if (!(*clauses)[p].steps.contains(set.step)) continue;
      const auto [known, added] = pieces.try_emplace({p, set.mode});
      if (added) known->second = detail::convex_pieces(plain.propositions[p].predicate, set.mode);
      for (const detail::Margins& piece : known->second) peak.add(set, piece);
    }
  };
  const reach::ReachGraph graph =
      reach::unfold(plain, judge, {.stop = stop, .observe = look, .shortcuts = true});
  const detail::Peak::Height deepest = peak.height();
  Margin found{0 - deepest.value, deepest.attained};
  if (graph.unlisted && std::ranges::min(graph.unlisted->distances) < found.value)
    found = {std::ranges::min(graph.unlisted->distances), false};
  if (graph.horizon < model.steps || !std::isfinite(found.value)) return std::nullopt;
  Deepest all{found, deepest.step};
  if (with_execution && found.attained)
    all.execution = execution_through(plain, graph, deepest.point, deepest.step);
  return all;
}

std::optional<Margin> margin(const reach::Model& model, const std::stop_token& stop) {
  const std::optional<detail::Deepest> deepest = detail::deepest_of(model, false, stop);
  return deepest ? std::optional(deepest->margin) : std::nullopt;
}

}  // namespace dodona::star
