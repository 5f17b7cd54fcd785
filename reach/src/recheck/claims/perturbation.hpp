#pragma once

#include <vector>

#include "checked_bound.hpp"

namespace dodona::reach::detail {

/// What the unknown part of a model can add to a quantity.
struct Leeway {
  double width = HUGE_VAL;  ///< Of a bin of time.
  std::vector<double> by_bin{0};
  double later = 0;  ///< From the end of the grid on.

  [[nodiscard]] double over(lp::Interval span) const;
};

/// The unknown part of the dynamics, as a push on some states that is bounded by the sizes of
/// others. Sizes that still hold under the pushes that they allow are true, by induction over time.
class Perturbation {
public:
  /// For a continuous problem, the grid is a dense one. Both must outlive it.
  Perturbation(Motion& motion, const Grid& grid);

  [[nodiscard]] Leeway on(const Quantity& quantity) const;

private:
  /// What a push of 1 adds to a quantity: with a row for each disturbed state and a column for each
  /// bin of ages, and for all of them together at any greater age.
  struct Response {
    Eigen::MatrixXd by_age;
    double late = 0;
  };

  [[nodiscard]] lp::Interval time_of(Eigen::Index bin) const;
  [[nodiscard]] Response response_of(const CheckedBound& checked) const;
  /// The most that the pushes add within a bin.
  [[nodiscard]] double effect(const Response& response, Eigen::Index bin) const;

  Motion& motion_;
  const Grid& grid_;
  double width_;
  Eigen::Index bins_;       ///< Up to the end. One more is for all later time.
  Eigen::MatrixXd sizes_;   ///< Of the gauged states, with a column for each bin.
  Eigen::MatrixXd pushes_;  ///< On the disturbed states, likewise.
};

}  // namespace dodona::reach::detail
