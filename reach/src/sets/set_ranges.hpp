#pragma once

#include <span>
#include <vector>

#include "support.hpp"

namespace dodona::reach::detail {

/// The range of a linear function over initial and input sets that are not boxes. The sets are
/// independent, so it is a sum of one small LP for each. A judge only suggests the multipliers, and
/// whichever it gives, the range that they prove contains the true one.
class SetRanges {
public:
  SetRanges(const Model& model, const Basis& basis, Judge& judge);

  [[nodiscard]] bool only_boxes() const { return only_boxes_; }

  /// Given the coefficients of the initial state's columns, or of one input's.
  lp::Interval over_initial(std::span<const double> coefficients) {
    return over(initial_, coefficients);
  }
  lp::Interval over_input(std::span<const double> coefficients, Step step = {}) {
    return over(inputs_[basis_.phase_of(step)], coefficients);
  }
  /// Of `form` without its constant.
  lp::Interval over_all(const lp::Form& form);

private:
  lp::Interval over(const Support& set, std::span<const double> coefficients);

  const Basis& basis_;
  Judge& judge_;
  Support initial_;
  std::vector<Support> inputs_;  ///< By phase.
  bool only_boxes_;
};

}  // namespace dodona::reach::detail
