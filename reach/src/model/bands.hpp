#pragma once

#include <vector>

#include <dodona/reach/expression.hpp>

namespace dodona::reach::detail {

/// A part of a guard that one step can pass right through: where two opposite expressions are both
/// at most 0.
struct Band {
  Expression one;
  Expression other;

  [[nodiscard]] bool is_equality() const { return one.constant == -other.constant; }
  [[nodiscard]] bool is_bounded_by(const Expression& face) const {
    return face == one || face == other;
  }
};

/// `guard` has no outputs left in it.
std::vector<Band> bands_of(const Predicate& guard);

}  // namespace dodona::reach::detail
