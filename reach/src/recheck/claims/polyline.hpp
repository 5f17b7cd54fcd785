#pragma once

#include <vector>

#include <dodona/lp/form.hpp>

namespace dodona::reach::detail {

/// A function that is 0 before 0, and from there on made of straight segments, which need not meet.
class Polyline {
public:
  struct Segment {
    double from = 0;
    double to = 0;
    double left = 0;   ///< The value at `from`.
    double right = 0;  ///< That at `to`.
    double area_before = 0;

    [[nodiscard]] double at(double x) const;
    [[nodiscard]] double slope() const { return (right - left) / (to - from); }
  };

  /// Adds a segment from the end to `to`.
  void extend(double to, double left, double right);

  [[nodiscard]] double end() const { return segments_.empty() ? 0 : segments_.back().to; }
  /// The one that starts at `x` or has it inside, or else the last. There must be one.
  [[nodiscard]] const Segment& segment_at(double x) const { return *find(x); }
  /// From 0 to `x`, which is not past the end.
  [[nodiscard]] double integral(double x) const;
  /// The sum of the segments' areas in magnitude, which the rounding of an integral is a share of.
  [[nodiscard]] double bulk() const { return bulk_; }
  /// Of the values strictly between the two.
  [[nodiscard]] lp::Interval range(double from, double to) const;

private:
  [[nodiscard]] std::vector<Segment>::const_iterator find(double x) const;

  std::vector<Segment> segments_;
  double area_ = 0;
  double bulk_ = 0;
};

}  // namespace dodona::reach::detail
