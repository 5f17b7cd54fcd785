#pragma once

#include <span>
#include <vector>

#include "input_kinds.hpp"

namespace dodona::reach::detail {

/// What makes the unit box into the initial set and the input sets, step by step.
class Cuts {
public:
  /// All three must outlive it.
  Cuts(const Model& model, const Basis& basis, lp::Conditions& table)
      : model_(model), basis_(basis), table_(table), has_input_cuts_(model.has_input_cuts()) {
    table.flatten(basis.initial().inside(table, basis.initial_set()), rows_);
    if (model.input_kinds.empty()) return;
    before_column(SIZE_MAX);
    add(inputs_of_their_kinds(model, basis, table));
  }

  /// Something that all executions meet, such as what makes a column into a kink.
  void add(lp::Condition condition) { table_.flatten(condition, rows_); }

  [[nodiscard]] const std::vector<lp::Condition>& rows() const { return rows_; }
  /// The number of steps whose inputs they cover.
  [[nodiscard]] Step steps() const { return steps_; }

  /// With those of each input up to that of `step`.
  std::span<const lp::Condition> up_to(Step step) {
    const Step last = basis_.constant_input() ? Step{} : step;
    for (; has_input_cuts_ && steps_ <= last; ++steps_)
      table_.flatten(basis_.input_inside(table_, model_, steps_), rows_);
    return rows_;
  }

  /// Adds those of each input that lies before column `end`.
  void before_column(std::size_t end) {
    const bool one_block = basis_.constant_input() || basis_.input().columns() == 0;
    const std::size_t blocks = !has_input_cuts_ ? 0 : one_block ? 1 : basis_.input_rows();
    while (steps_ < blocks && basis_.input_column(steps_) < end) up_to(steps_);
  }

private:
  const Model& model_;
  const Basis& basis_;
  lp::Conditions& table_;
  bool has_input_cuts_;
  std::vector<lp::Condition> rows_;
  Step steps_;
};

}  // namespace dodona::reach::detail
