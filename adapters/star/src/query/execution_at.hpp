#pragma once

#include <dodona/reach/reach_graph.hpp>

namespace dodona::star::detail {

/// The execution that takes `path` from a point of the basis variables.
inline reach::Execution execution_at(const reach::ReachGraph& graph, std::span<const double> point,
                                     const reach::Path& path) {
  reach::Execution execution = graph.basis.execution(point);
  execution.path = path;
  // No condition covers the later inputs, and the centre of their box may be cut off.
  const auto unused = static_cast<Eigen::Index>(graph.inputs_cut);
  if (unused > 0 && unused < execution.inputs.rows()) {
    execution.inputs.bottomRows(execution.inputs.rows() - unused).rowwise() =
        execution.inputs.row(0).eval();
  }
  return execution;
}

}  // namespace dodona::star::detail
