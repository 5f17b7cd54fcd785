#pragma once

#include <vector>

#include <dodona/reach/detail/claim_proof.hpp>

#include "lifting.hpp"

namespace dodona::reach::detail {

inline constexpr std::size_t most_input_spans = 4096;  ///< The work is their square.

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
  [[nodiscard]] bool lifts() const { return !model_.updates.empty(); }
  /// The ranges, with the middle of `cell` as their values.
  [[nodiscard]] std::vector<Parameter> values_in(const Sides& cell) const;

private:
  const Model& model_;
  Scope scope_;
  Exponential exponential_;
};

}  // namespace dodona::reach::detail
