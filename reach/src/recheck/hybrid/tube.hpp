#pragma once

#include <span>

#include "../../flow/exponentials.hpp"
#include "checked_set.hpp"

namespace dodona::reach::detail {

/// A StepBounder, by the second derivation.
StepBounds checked_step_bounds(const Dynamics& dynamics, const lp::Polytope& varying, double time);

/// One step of a mode, over (x, u, t, 1). It is no longer than choice::longest_step.
struct CheckedStride {
  CheckedStride(const Dynamics& dynamics, const lp::Polytope& varying, double its_time);

  /// How far a set that begins the step as `points` can leave its chord.
  [[nodiscard]] Eigen::VectorXd bulge(const Eigen::MatrixXd& points) const;

  double time;
  Eigen::MatrixXd map;
  Eigen::MatrixXd errors;  ///< Of a product with `map`, for each magnitude that goes into it.
  Eigen::MatrixXd growth;  ///< Above the magnitudes of exp(A t), throughout the step.
  Eigen::MatrixXd second_derivative;
  Eigen::VectorXd stray;  ///< At its end, as in a Stray.
};

/// Bounds on each of some rows.
struct RowBounds {
  Eigen::VectorXd low;
  Eigen::VectorXd high;

  [[nodiscard]] lp::Interval of(Eigen::Index row) const { return {low(row), high(row)}; }
  /// The region's rows must be among them, from `first` on.
  [[nodiscard]] bool may_meet(const Region& region, Eigen::Index first = 0) const;
};

/// The flow of a set in one mode. Its *knots* are the set at the ends of the steps, with each
/// varying input at its centre. Its *drift* is all that the inputs and rounding add to those. That
/// only grows, so it holds for all earlier moments too.
class Tube {
public:
  /// `rows`, `stride` and `swing`, the generators of the varying inputs, must outlive it.
  Tube(const Eigen::MatrixXd& rows, const CheckedStride& stride, const Eigen::MatrixXd& swing,
       CheckedSet start);

  void advance();
  /// Those at the two ends of the last step.
  [[nodiscard]] std::span<const Eigen::MatrixXd, 2> knots() const { return knots_; }
  /// For each row: how far it has been moved by a push of 1 on each coordinate, at every step.
  [[nodiscard]] const Eigen::MatrixXd& gains() const { return row_gains_; }

  [[nodiscard]] RowBounds at(const Eigen::MatrixXd& knot) const;
  /// For all times between two knots that are a `step` apart, which may be finer than its own.
  [[nodiscard]] RowBounds between(const Eigen::MatrixXd& from, const Eigen::MatrixXd& to,
                                  const CheckedStride& step) const;
  /// The same as a set, for a run of such knots. The first `kept` generators stay in their places,
  /// and the next follows the flow.
  [[nodiscard]] CheckedSet around(std::span<const Eigen::MatrixXd> knots, const CheckedStride& step,
                                  Eigen::Index kept) const;

private:
  const Eigen::MatrixXd& rows_;
  const CheckedStride& stride_;
  Eigen::MatrixXd row_sizes_;
  Eigen::MatrixXd first_push_;  ///< Of the inputs' generators, over one step.
  Eigen::VectorXd swing_sizes_;
  std::array<Eigen::MatrixXd, 2> knots_;
  Eigen::VectorXd peak_;  ///< The greatest magnitudes of a knot so far.
  Eigen::MatrixXd power_;
  Eigen::MatrixXd row_gains_;
  Eigen::MatrixXd gains_;  ///< The same for the coordinates.
  CheckedSet pushes_;      ///< By the inputs' means.
  Eigen::VectorXd row_pushes_;
  Eigen::VectorXd kick_;  ///< Above what any step so far has added by strays and rounding.
  Eigen::VectorXd row_drift_;
};

}  // namespace dodona::reach::detail
