#include "points.hpp"

#include <dodona/reach/sources.hpp>

namespace dodona::star::detail {

reach::Execution nominal_execution(const reach::Model& model, const reach::Basis& basis) {
  reach::Execution execution = basis.execution({});
  execution.initial = reach::nominal_point(model.initial);
  std::vector<Eigen::VectorXd> by_phase;
  for (const reach::Phase& phase : model.phases())
    by_phase.push_back(reach::nominal_point(phase.set));
  for (reach::Step step; step < basis.input_rows(); ++step)
    execution.inputs.row(static_cast<Eigen::Index>(step)) = by_phase[basis.phase_of(step)];
  return execution;
}

lp::Point point_of(const reach::Execution& execution, const reach::Model& model,
                   const reach::Basis& basis) {
  lp::Point point(basis.first_kink_column());
  const auto put = [&](const lp::Polytope& set, const lp::Frame& frame,
                       const Eigen::VectorXd& values, std::size_t first) {
    if (set.zonotope)
      std::ranges::copy(set.zonotope->locate(values), std::span(point).subspan(first).begin());
    for (const std::size_t i : frame.coordinates())
      point[first++] =
          (values(static_cast<Eigen::Index>(i)) - set.box[i].center()) / set.box[i].radius();
  };
  put(basis.initial_set(), basis.initial(), execution.initial, 0);
  for (reach::Step step; step < basis.input_rows(); ++step)
    put(model.inputs_at(step), basis.input(step),
        execution.inputs.row(static_cast<Eigen::Index>(step)), basis.input_column(step));
  return point;
}

}  // namespace dodona::star::detail
