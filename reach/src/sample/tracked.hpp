#pragma once

#include <bit>
#include <cmath>
#include <cstdint>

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

  [[nodiscard]] double rounded() const { return value + error; }
  /// Tests all bits but the signs at once, which leaves the floating-point units to the products.
  [[nodiscard]] bool is_zero() const {
    const auto bits = [](double part) { return std::bit_cast<std::uint64_t>(part); };
    return ((bits(value) | bits(error) | bits(drift)) << 1U) == 0;
  }

  /// An estimate of how far the sum is from the truth. `error` has a relative error of its own,
  /// which is about 2^-53, and is taken to be 8,192 times that.
  [[nodiscard]] double uncertainty() const {
    return 0x1p-40 * std::abs(error) + 4 * std::abs(drift);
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
    return Tracked{value, 0, drift + 0x1p-46 * error} + Tracked{error};
  }
};

/// A sum of terms, which remembers their size in case they cancel.
struct Total {
  Tracked sum{};
  double magnitude = 0;

  void add(Tracked term) {
    sum += term;
    magnitude += std::abs(term.value);
  }
  [[nodiscard]] double uncertainty() const { return sum.uncertainty() + 0x1p-92 * magnitude; }
};

}  // namespace dodona::reach::detail
