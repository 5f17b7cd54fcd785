#pragma once

#include <dodona/reach/model.hpp>

namespace dodona::reach::detail {

/// The matrix that takes (x, u, 1) to x that much time later. The checker has one of its own.
using Exponential = Eigen::MatrixXd (*)(const Dynamics& dynamics, double time);
/// In tracked numbers.
Eigen::MatrixXd tracked_exponential(const Dynamics& dynamics, double time);
/// In plain doubles, for a time of at most 1 / rate_of(A).
Eigen::MatrixXd series_exponential(const Dynamics& dynamics, double time);

/// Above the magnitudes of exp(A t) up to `time`, for any A within `radius` of `a`.
Eigen::MatrixXd growth_within(const Eigen::MatrixXd& a, const Eigen::MatrixXd& radius, double time,
                              Exponential exponential);

/// How far an input signal can take the states from where its mean over some time takes them.
struct Stray {
  Eigen::VectorXd meanwhile;
  Eigen::VectorXd at_end;
};
/// `sizes` has the magnitudes of [A B], and `growth` is as above.
Stray stray_within(const Eigen::MatrixXd& sizes, const Eigen::MatrixXd& growth,
                   const lp::Polytope& inputs, double time);

/// One step, and what can happen within it.
struct StepBounds {
  Eigen::MatrixXd step;  ///< As an Exponential gives it.
  /// Times the magnitudes of the second derivative at its start: the most that the states leave
  /// their chord.
  Eigen::MatrixXd bulge;
  Stray stray;  ///< Of the inputs that vary.
};
/// The checker has one of its own.
using StepBounder = StepBounds (*)(const Dynamics& dynamics, const lp::Polytope& varying,
                                   double time);
StepBounds step_bounds(const Dynamics& dynamics, const lp::Polytope& varying, double time);

}  // namespace dodona::reach::detail
