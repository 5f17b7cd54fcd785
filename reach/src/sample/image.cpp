#include "image.hpp"

#include <cmath>

namespace dodona::reach::detail {

Eigen::VectorXd coefficients_of(const Expression& expression, Symbol::Kind kind,
                                Eigen::Index size) {
  Eigen::VectorXd result = Eigen::VectorXd::Zero(size);
  for (const auto& [symbol, factor] : expression.terms) {
    if (symbol.kind == kind) result(static_cast<Eigen::Index>(symbol.index)) = factor;
  }
  return result;
}

lp::Form Image::input_form(const Expression& expression, Step input_step) const {
  if (!expression.uses(Symbol::Kind::input)) {
    return {{},
            0,
            expression.constant,
            RoundingModel().update(Step{}, std::abs(expression.constant), 0)};
  }
  const lp::Frame& frame = basis_->input();
  return frame.form(coefficients_of(expression, Symbol::Kind::input, frame.center().size()),
                    expression.constant, basis_->input_column(input_step));
}

lp::Form Image::form(const Expression& expression, Step input_step) const {
  if (!expression.uses(Symbol::Kind::state)) return input_form(expression, input_step);
  return state_form(expression).add(1, input_form(expression, input_step));
}

lp::Range Image::range(const Expression& expression, Step input_step) const {
  // Ranges add up only over separate columns.
  const bool overlap =
      expression.uses(Symbol::Kind::input) && (basis_->constant_input() || input_step != step_);
  if (overlap || !expression.uses(Symbol::Kind::state)) return form(expression, input_step).range();
  const lp::Range states = state_range(expression);
  const lp::Range inputs = input_form(expression, input_step).range();
  return {states.center + inputs.center, states.radius + inputs.radius,
          states.rounding + inputs.rounding};
}

}  // namespace dodona::reach::detail
