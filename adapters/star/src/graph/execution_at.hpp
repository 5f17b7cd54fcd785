#pragma once

#include <dodona/reach/reach_graph.hpp>

#include "walk.hpp"

namespace dodona::star::detail {

/// The execution that takes a trail's path from a point of the basis variables.
inline reach::Execution execution_at(const reach::Model& model, const reach::ReachGraph& graph,
                                     std::span<const double> point, const Trail& trail) {
  reach::Execution execution = graph.basis.execution(point);
  execution.path = trail.path;
  // No condition covers the later inputs, and the centre of their box may be cut off.
  std::optional<Eigen::VectorXd> inside;
  for (reach::Step step{graph.inputs_cut}; step > 0 && step < graph.basis.input_rows(); ++step) {
    const auto row = static_cast<Eigen::Index>(step);
    if (graph.basis.phase_of(step) != graph.basis.phase_of(reach::Step{step - 1}))
      inside = model.inputs_at(step).center();
    execution.inputs.row(row) = inside.value_or(execution.inputs.row(row - 1));
  }
  if (trail.unlisted_after) reach::Simulator(model).complete(execution, *trail.unlisted_after);
  return execution;
}

}  // namespace dodona::star::detail
