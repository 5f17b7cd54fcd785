#pragma once

#include <map>
#include <span>
#include <vector>

#include <dodona/reach/reach_graph.hpp>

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
    const auto block = inputs_.find(basis_.phase_of(step));
    return over(block == inputs_.end() ? uncut_ : block->second, coefficients);
  }
  /// Of `form` without its constant.
  lp::Interval over_all(const lp::Form& form);

private:
  struct Block {
    lp::Conditions table;
    std::vector<lp::Condition> cuts;
  };

  lp::Interval over(const Block& block, std::span<const double> coefficients);

  const Basis& basis_;
  Judge& judge_;
  Block initial_;
  std::map<std::size_t, Block> inputs_;  ///< For the phases that have cuts.
  Block uncut_;
  bool only_boxes_;
};

}  // namespace dodona::reach::detail
