#pragma once

#include <functional>
#include <map>

#include <dodona/reach/expression.hpp>

#include "tracked.hpp"

/// Arithmetic on a model's own numbers. It works on the decimals that were meant and rounds once,
/// so that 10.3 - 10 is the same number as 0.3.
namespace dodona::reach::detail {

/// a + factor * b
double fold(double a, double factor, double b);
double quotient(double dividend, double divisor);

/// An expression whose numbers are not rounded yet. No term has a coefficient of 0.
struct Unrounded {
  std::map<Symbol, Tracked> terms{};
  Tracked constant{};

  static Unrounded of(const Expression& expression);
  /// With each symbol replaced by `meaning(symbol)`.
  static Unrounded of(const Expression& expression,
                      const std::function<Expression(Symbol)>& meaning);

  /// Adds `factor` times `other`.
  Unrounded& add(Tracked factor, const Unrounded& other);
  [[nodiscard]] Expression rounded() const;
};

}  // namespace dodona::reach::detail
