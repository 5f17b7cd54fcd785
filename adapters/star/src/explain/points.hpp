#pragma once

#include <dodona/reach/reach_graph.hpp>

namespace dodona::star::detail {

/// The execution in which every source is nominal, with no path.
reach::Execution nominal_execution(const reach::Model& model, const reach::Basis& basis);

/// The columns of an execution's initial state and inputs.
lp::Point point_of(const reach::Execution& execution, const reach::Model& model,
                   const reach::Basis& basis);

}  // namespace dodona::star::detail
