#pragma once

#include <optional>
#include <span>
#include <vector>

namespace dodona::lp {

struct Interval {
  double low = 0;
  double high = 0;

  [[nodiscard]] double center() const { return low / 2 + high / 2; }
  [[nodiscard]] double radius() const { return high / 2 - low / 2; }
  /// The range of a sum of independent values.
  Interval& operator+=(Interval other) { return *this = {low + other.low, high + other.high}; }
};

/// A point of the unit box [-1, 1]^n. Coordinates past its end are 0.
using Point = std::vector<double>;

/// The values that a quantity takes over the unit box, known up to `rounding`.
struct Range {
  double center = 0;
  double radius = 0;
  double rounding = 0;

  /// Whether the quantity is at most 0, if the answer is the same all over the box.
  [[nodiscard]] std::optional<bool> at_most_zero() const;
  /// True if it varies by rounding alone and that is as far as it lies from 0.
  [[nodiscard]] bool too_close_to_call() const;
};

/// An affine function on the unit box: constant + the sum of coefficients[i] * x[first + i].
struct Form {
  std::vector<double> coefficients;
  std::size_t first = 0;
  double constant = 0;
  double rounding = 0;  ///< How far rounding may have moved its values.

  [[nodiscard]] Range range() const;
  double operator()(std::span<const double> point) const;
  /// Adds `factor` times `other`.
  Form& add(double factor, const Form& other);
  Form operator-() const { return Form{}.add(-1, *this); }
};

}  // namespace dodona::lp
