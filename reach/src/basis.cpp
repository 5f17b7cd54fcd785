#include <dodona/reach/basis.hpp>

namespace dodona::reach {

Basis::Basis(const Model& model)
    : initial_(model.initial.box),
      input_(model.input_set.box),
      constant_input_(model.input_mode == InputMode::constant),
      input_rows_(model.steps + (model.has_feedthrough() ? 1 : 0)) {}

Execution Basis::execution(std::span<const double> point) const {
  Execution result{initial_.unscale(point),
                   Eigen::MatrixXd(static_cast<Eigen::Index>(input_rows_), input_.center().size())};
  for (Step step; step < input_rows_; ++step) {
    result.inputs.row(static_cast<Eigen::Index>(step)) = input_.unscale(point, input_column(step));
  }
  return result;
}

}  // namespace dodona::reach
