#include <algorithm>

#include <dodona/lp/optimize.hpp>
#include <dodona/reach/reach_graph.hpp>

#include "recheck/images.hpp"
#include "unfold/unfolder.hpp"

namespace dodona::reach {

bool ReachGraph::straight() const {
  return std::ranges::all_of(junctions, [](const Junction& junction) {
    return junction.reads || junction.arcs.size() <= 1;
  });
}

bool SolverJudge::possible(std::span<const lp::Condition> conditions) {
  // A lone row is -1 in some corner of the box, which is its witness.
  if (conditions.size() == 1 && table()->is_literal(conditions[0]) &&
      table()->inequality(conditions[0]).target() > lp::tolerance::aim - 1)
    return true;
  return oracle_.satisfiable(conditions);
}

std::vector<double> SolverJudge::multipliers(const lp::Conditions& set,
                                             std::span<const lp::Condition> cuts,
                                             const lp::Form& form) {
  return lp::multipliers_for(set, cuts, form);
}

ReachGraph unfold(const Model& model, Judge& judge, const UnfoldOptions& options) {
  model.validate();
  if (options.gapless) judge.table()->make_gapless();
  const bool one_path = detail::has_one_path(model);
  return detail::unfold_from(options.derivation == Derivation::builder
                                 ? (one_path ? detail::pushed_image : detail::star_image)
                                 : (one_path ? detail::recheck_backward : detail::recheck_forward),
                             model, judge, options);
}

}  // namespace dodona::reach
