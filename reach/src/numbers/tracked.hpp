#pragma once

#include <bit>
#include <cmath>
#include <cstdint>
#include <string_view>

#include "error_model.hpp"

#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || __FINITE_MATH_ONLY__
#error "dodona: fast math would cancel every tracked error to 0; compile Dodona without it"
#endif

namespace dodona::reach::detail {

/// A number that knows how wrong it is. `value` is what plain doubles would give, and `error` what
/// their roundings have left out, so the sum has about 32 digits. Errors pass through the dynamics
/// as the values do, so they grow in a direction that a result cancels, and stay 0 where every
/// operation is exact.
struct Tracked {
  double value = 0;
  double error = 0;
  /// How far it moves when the model's numbers move within their last digit.
  double drift = 0;

  /// A number of the model. Up to 15 digits it is the decimal that was written, not the nearest
  /// double. A longer one, as a computation leaves it, is unsure in its last digit.
  static Tracked meant(double number);
  /// The decimal `text`, to about 30 digits, given the double that is nearest to it.
  static Tracked written(std::string_view text, double nearest);

  [[nodiscard]] double rounded() const { return value + error; }
  /// Tests all bits but the signs at once, which leaves the floating-point units to the products.
  [[nodiscard]] bool is_zero() const {
    const auto bits = [](double part) { return std::bit_cast<std::uint64_t>(part); };
    return ((bits(value) | bits(error) | bits(drift)) << 1U) == 0;
  }

  /// An estimate of how far the sum is from the truth.
  [[nodiscard]] double uncertainty() const {
    return error_model::of_tracked_error * std::abs(error) +
           error_model::drift_factor * std::abs(drift);
  }

  Tracked operator-() const { return {-value, -error, -drift}; }

  [[gnu::always_inline]] friend Tracked operator+(Tracked a, Tracked b) {
    const double sum = a.value + b.value;
    const double from_b = sum - a.value;
    const double lost = (a.value - (sum - from_b)) + (b.value - from_b);
    return {sum, a.error + (lost + b.error), a.drift + b.drift};
  }

  [[gnu::always_inline]] friend Tracked operator*(Tracked a, Tracked b) {
    const double product = a.value * b.value;
    const double lost = std::fma(a.value, b.value, -product);
    return {product, std::fma(a.rounded(), b.error, std::fma(a.error, b.value, lost)),
            std::fma(a.drift, b.value, a.rounded() * b.drift)};
  }

  [[gnu::always_inline]] friend Tracked operator-(Tracked a, Tracked b) { return a + -b; }

  [[gnu::always_inline]] friend Tracked operator/(Tracked a, Tracked b) {
    const double quotient = a.value / b.value;
    const Tracked rest = a - Tracked{quotient} * b;
    return {quotient, rest.rounded() / b.rounded(), rest.drift / b.rounded()};
  }

  Tracked& operator+=(Tracked other) { return *this = *this + other; }

  /// The same number with the nearest double as its value. What `error` told of it goes to `drift`.
  [[nodiscard]] Tracked normalized() const {
    return Tracked{value, 0, drift + error_model::of_folded_error * error} + Tracked{error};
  }
};

/// For a number that is not exactly 0. Later steps may magnify what underflow has taken from it, so
/// that goes to its drift.
inline Tracked noting_underflow(Tracked number) {
  if (std::abs(number.value) < error_model::whole_from &&
      std::abs(number.drift) < error_model::lost_to_underflow)
    number.drift = error_model::lost_to_underflow;
  return number;
}

/// A sum of terms, which remembers their size in case they cancel.
struct Total {
  Tracked sum{};
  double magnitude = 0;

  void add(Tracked term) {
    sum += term;
    magnitude += std::abs(term.value);
  }
  void add_product(Tracked a, Tracked b) {
    if (!a.is_zero() && !b.is_zero()) add(noting_underflow(a * b));
  }
  [[nodiscard]] double uncertainty() const {
    return sum.uncertainty() + error_model::cancellation * magnitude;
  }
};

}  // namespace dodona::reach::detail
