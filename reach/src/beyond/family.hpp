#pragma once

#include <array>
#include <vector>

#include "lifting.hpp"

namespace dodona::reach::detail {

/// An interval for each parameter that has a range.
using Sides = std::vector<lp::Interval>;

/// All the models that a claim is about.
class Family {
public:
  /// `model` must outlive it. Throws InputError if it has ranges, but was changed since it was
  /// read.
  Family(const Model& model, Scope scope, Exponential exponential = tracked_exponential);

  [[nodiscard]] const Model& model() const { return model_; }
  [[nodiscard]] Scope scope() const { return scope_; }
  [[nodiscard]] Sides whole() const;
  /// As Source::over, where `parts` counts in dense time only. A model with updates is lifted, and
  /// `between` is as for that.
  [[nodiscard]] OuterModel over(const Sides& cell, std::size_t parts, bool between = true) const;
  [[nodiscard]] OuterModel unlifted(const Sides& cell, std::size_t parts) const;
  [[nodiscard]] bool lifts() const { return !model_.updates.empty(); }
  /// The ranges, with the middle of `cell` as their values.
  [[nodiscard]] std::vector<Parameter> values_in(const Sides& cell) const;

private:
  const Model& model_;
  Scope scope_;
  Exponential exponential_;
  const Source* source_ = nullptr;
};

/// The lower and the upper half.
inline std::array<Sides, 2> halves_of(const Sides& cell, std::size_t side) {
  std::array halves{cell, cell};
  halves[0][side].high = halves[1][side].low = cell[side].center();
  return halves;
}

/// The sets of `model` in dense time, at the middle of its ranges. `parts` is as for Source::over.
std::vector<InputSpan> true_inputs_of(const Model& model, std::size_t parts);

}  // namespace dodona::reach::detail
