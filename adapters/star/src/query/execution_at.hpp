#pragma once

#include <dodona/reach/reach_graph.hpp>

#include "../words/walk.hpp"

namespace dodona::star::detail {

/// The execution that takes a trail's path from a point of the basis variables.
inline reach::Execution execution_at(const reach::Model& model, const reach::ReachGraph& graph,
                                     std::span<const double> point, const Trail& trail) {
  reach::Execution execution = graph.basis.execution(point);
  execution.path = trail.path;
  // No condition covers the later inputs, and the centre of their box may be cut off.
  const auto unused = static_cast<Eigen::Index>(graph.inputs_cut);
  if (unused > 0 && unused < execution.inputs.rows()) {
    execution.inputs.bottomRows(execution.inputs.rows() - unused).rowwise() =
        execution.inputs.row(0).eval();
  }
  if (trail.unlisted_after) reach::Simulator(model).complete(execution, *trail.unlisted_after);
  return execution;
}

}  // namespace dodona::star::detail
