#pragma once

#include <span>

#include <dodona/lp/frame.hpp>
#include <dodona/reach/simulation.hpp>

namespace dodona::reach {

/// The basis variables that every star of a model shares, as columns of the unit box: the initial
/// state, then the input of each step, or the one constant input.
class Basis {
public:
  Basis() = default;
  /// With `solve_equalities`, a state that an equality of the initial set determines has no column.
  explicit Basis(const Model& model, bool solve_equalities = false);

  /// The initial set, with each such state at 0 until `dependents` are assigned.
  [[nodiscard]] const lp::Polytope& initial_set() const { return initial_set_; }
  [[nodiscard]] const std::vector<Assignment>& dependents() const { return dependents_; }

  [[nodiscard]] const lp::Frame& initial() const { return initial_; }
  [[nodiscard]] const lp::Frame& input() const { return input_; }
  [[nodiscard]] bool constant_input() const { return constant_input_; }
  /// The number of steps that have an input.
  [[nodiscard]] std::size_t input_rows() const { return input_rows_; }
  [[nodiscard]] std::size_t input_column(Step step) const {
    return initial_.columns() + (constant_input_ ? 0 : step * input_.columns());
  }

  /// The initial state and the inputs at `point`.
  [[nodiscard]] Execution execution(std::span<const double> point) const;

private:
  std::vector<Assignment> dependents_;
  lp::Polytope initial_set_;
  lp::Frame initial_;
  lp::Frame input_;
  bool constant_input_ = false;
  std::size_t input_rows_ = 0;
};

}  // namespace dodona::reach
