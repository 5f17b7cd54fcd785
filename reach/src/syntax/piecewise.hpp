#pragma once

#include <string_view>
#include <vector>

#include "../numbers/folding.hpp"

namespace dodona::reach::detail {

class Noise;

/// A quantity in a constraint: an expression, or the greatest or least of other quantities, as
/// abs() makes them.
struct Piecewise {
  Unrounded linear{};
  std::vector<Piecewise> parts{};  ///< If there are any, `linear` is not used.
  bool greatest = true;

  static Piecewise of(const Expression& expression) { return {Unrounded::of(expression)}; }

  [[nodiscard]] bool is_constant() const { return parts.empty() && linear.terms.empty(); }
  [[nodiscard]] std::size_t pieces() const;
  [[nodiscard]] bool finite() const;

  Piecewise& add(Tracked factor, const Piecewise& other);
  [[nodiscard]] Piecewise times(Tracked factor) const { return Piecewise{}.add(factor, *this); }
  /// By a number that is known only within bounds.
  [[nodiscard]] Piecewise times(const Expression& number, Noise& noise) const;
  [[nodiscard]] Piecewise magnitude() const { return {{}, {*this, times({-1})}}; }

  /// This `relation` 0, such as "<=" or "!=".
  [[nodiscard]] Predicate compared(std::string_view relation) const;
};

}  // namespace dodona::reach::detail
