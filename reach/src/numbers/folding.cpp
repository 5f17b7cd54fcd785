#include "folding.hpp"

namespace dodona::reach::detail {
namespace {

/// Terms that cancel but for the last of their 32 digits leave 0, and an overflow stays one.
Tracked folded(Tracked a, Tracked factor, Tracked b) {
  Total total;
  total.add(a);
  total.add(factor * b);
  if (!std::isfinite(total.sum.value)) return {total.sum.value};
  const bool cancelled =
      std::abs(total.sum.rounded()) <= error_model::cancellation * total.magnitude;
  return cancelled ? Tracked{0, 0, total.sum.drift} : total.sum.normalized();
}

}  // namespace

double fold(double a, double factor, double b) {
  // These are most calls, and reading a decimal costs far more than they do.
  if (b == 0 || factor == 0 || (a == 0 && (std::abs(factor) == 1 || std::abs(b) == 1)))
    return a + factor * b;
  return folded(Tracked::meant(a), Tracked::meant(factor), Tracked::meant(b)).value;
}

double quotient(double dividend, double divisor) {
  const Tracked exact = Tracked::meant(dividend) / Tracked::meant(divisor);
  return std::isfinite(exact.rounded()) ? exact.rounded() : exact.value;
}

Unrounded Unrounded::of(const Expression& expression) {
  Unrounded result{{}, Tracked::meant(expression.constant)};
  for (const auto& [symbol, factor] : expression.terms)
    result.terms.emplace(symbol, Tracked::meant(factor));
  return result;
}

Unrounded Unrounded::of(const Expression& expression,
                        const std::function<Expression(Symbol)>& meaning) {
  Unrounded result{{}, Tracked::meant(expression.constant)};
  for (const auto& [symbol, factor] : expression.terms)
    result.add(Tracked::meant(factor), of(meaning(symbol)));
  return result;
}

Unrounded& Unrounded::add(Tracked factor, const Unrounded& other) {
  for (const auto& [symbol, coefficient] : other.terms) {
    Tracked& sum = terms[symbol];
    sum = folded(sum, factor, coefficient);
    if (sum.value == 0) terms.erase(symbol);
  }
  constant = folded(constant, factor, other.constant);
  return *this;
}

Expression Unrounded::rounded() const {
  Expression result{{}, constant.value};
  for (const auto& [symbol, factor] : terms) result.terms.emplace(symbol, factor.value);
  return result;
}

}  // namespace dodona::reach::detail
