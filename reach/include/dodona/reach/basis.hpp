#pragma once

#include <span>

#include <dodona/lp/frame.hpp>
#include <dodona/reach/simulation.hpp>

namespace dodona::reach {

/// The basis variables that every star of a model shares, as columns of the unit box: the initial
/// state, then the input of each step, or the one constant input, and then the kinks.
class Basis {
public:
  Basis() = default;
  /// With `solve_equalities`, a state that an equality of the initial set determines has no column.
  explicit Basis(const Model& model, bool solve_equalities = false);

  /// The initial set, with each such state at 0 until `dependents` are assigned.
  [[nodiscard]] const lp::Polytope& initial_set() const { return initial_set_; }
  [[nodiscard]] const std::vector<Assignment>& dependents() const { return dependents_; }

  [[nodiscard]] const lp::Frame& initial() const { return initial_; }
  /// The frame of one step's input, or with no step the one that has the most columns. Each step
  /// gets that many, and leaves unused those that it does not need.
  [[nodiscard]] const lp::Frame& input() const { return inputs_[widest_]; }
  [[nodiscard]] const lp::Frame& input(Step step) const { return inputs_[phase_of(step)]; }
  /// The position of a step's phase in the schedule; 0 if there is none.
  [[nodiscard]] std::size_t phase_of(Step step) const;
  /// Where each phase but the first begins.
  [[nodiscard]] std::span<const Step> changes() const { return changes_; }
  [[nodiscard]] bool constant_input() const { return constant_input_; }
  /// Whether each step has an input of its own, all from one set.
  [[nodiscard]] bool inputs_alike() const { return !constant_input_ && changes_.empty(); }
  /// The number of steps that have an input.
  [[nodiscard]] std::size_t input_rows() const { return input_rows_; }
  [[nodiscard]] std::size_t input_column(Step step) const {
    return initial_.columns() + (constant_input_ ? 0 : step * input().columns());
  }

  [[nodiscard]] std::size_t first_kink_column() const {
    return input_column(Step{input_rows_}) + (constant_input_ ? input().columns() : 0);
  }

  /// That the input of `step` meets the cuts of its set.
  lp::Condition input_inside(lp::Conditions& table, const Model& model, Step step) const {
    return input(step).inside(table, model.inputs_at(step), input_column(step));
  }

  /// The initial state and the inputs at `point`.
  [[nodiscard]] Execution execution(std::span<const double> point) const;

private:
  std::vector<Assignment> dependents_;
  lp::Polytope initial_set_;
  lp::Frame initial_;
  std::vector<lp::Frame> inputs_{1};  ///< By phase.
  std::vector<Step> changes_;
  std::size_t widest_ = 0;
  bool constant_input_ = false;
  std::size_t input_rows_ = 0;
};

}  // namespace dodona::reach
