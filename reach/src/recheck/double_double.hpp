#pragma once

#include <bit>
#include <cstdint>

#include <Eigen/Core>

#include "../numbers/tracked.hpp"

namespace dodona::reach::detail {

/// The second opinion's number: two of 106 bits side by side, each the sum of two doubles. The
/// first is the value. The second starts from the model's numbers moved within their last digit,
/// and loses four bits after each operation, so their distance shows how far the value can be
/// trusted.
class DoubleDouble {
public:
  DoubleDouble() = default;
  explicit DoubleDouble(double exact) : high_(exact, exact) {}

  /// A number of the model. Reading it is all that is shared with the builder's arithmetic.
  static DoubleDouble read(double number) {
    const Tracked meant = Tracked::meant(number);
    return {{number, number}, {meant.error, meant.error + meant.drift}};
  }

  [[nodiscard]] double value() const { return high_[0]; }
  [[nodiscard]] bool is_zero() const { return (high_ == 0).all() && low_[1] == 0; }
  [[nodiscard]] double doubt() const {
    return error_model::drift_factor * std::abs((high_[0] - high_[1]) + (low_[0] - low_[1]));
  }

  DoubleDouble operator-() const { return {-high_, -low_}; }
  DoubleDouble& operator+=(const DoubleDouble& other) { return *this = *this + other; }

  friend DoubleDouble operator+(const DoubleDouble& a, const DoubleDouble& b) {
    const Pair sum = a.high_ + b.high_;
    const Pair part = sum - a.high_;
    return {sum, ((a.high_ - (sum - part)) + (b.high_ - part)) + (a.low_ + b.low_)};
  }

  /// Dekker's product: halves of 26 bits multiply exactly.
  friend DoubleDouble operator*(const DoubleDouble& a, const DoubleDouble& b) {
    const Pair product = a.high_ * b.high_;
    const Pair a1 = upper_half(a.high_);
    const Pair b1 = upper_half(b.high_);
    const Pair a2 = a.high_ - a1;
    const Pair b2 = b.high_ - b1;
    const Pair rest = ((a1 * b1 - product) + a1 * b2 + a2 * b1) + a2 * b2;
    DoubleDouble result{product, rest + (a.high_ * b.low_ + a.low_ * b.high_)};
    // What underflows keeps a doubt, which later steps may magnify.
    if (std::abs(product[0]) < error_model::whole_from && !a.is_zero() && !b.is_zero() &&
        result.doubt() < error_model::lost_to_underflow)
      result.low_[1] += error_model::lost_to_underflow;
    return result;
  }

  friend DoubleDouble operator/(const DoubleDouble& a, const DoubleDouble& b) {
    const DoubleDouble first{a.high_ / b.high_, Pair::Zero()};
    return {first.high_, (a + -(first * b)).high_ / b.high_};
  }

private:
  using Pair = Eigen::Array2d;

  DoubleDouble(const Pair& high, const Pair& low) : high_(high + low), low_(low - (high_ - high)) {
    constexpr std::uint64_t kept_bits = ~std::uint64_t{0xF};
    low_[1] = std::bit_cast<double>(std::bit_cast<std::uint64_t>(low_[1]) & kept_bits);
  }

  static Pair upper_half(const Pair& whole) {
    const Pair spread = whole * (0x1p27 + 1);
    return spread - (spread - whole);
  }

  Pair high_ = Pair::Zero();
  Pair low_ = Pair::Zero();
};

}  // namespace dodona::reach::detail
