#pragma once

#include <dodona/reach/reach_graph.hpp>

namespace dodona::star::detail {

/// The execution that takes `path` from a point of the basis variables.
inline reach::Execution execution_at(const reach::Model& model, const reach::ReachGraph& graph,
                                     std::span<const double> point, const reach::Path& path) {
  reach::Execution execution = graph.basis.execution(point);
  execution.path = path;
  // No condition covers the inputs after the last state, and their box's centre may be cut off.
  const auto unused = static_cast<Eigen::Index>(path.blocked_after.value_or(graph.horizon).next());
  if (!model.input_set.cuts.empty() && unused < execution.inputs.rows()) {
    execution.inputs.bottomRows(execution.inputs.rows() - unused).rowwise() =
        execution.inputs.row(0).eval();
  }
  return execution;
}

}  // namespace dodona::star::detail
