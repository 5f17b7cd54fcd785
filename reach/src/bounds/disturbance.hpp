#pragma once

#include "support_bound.hpp"

namespace dodona::reach::detail {

/// Bounds what the unknown part of the dynamics does, as a disturbance of the known part. The
/// disturbance grows with the states, and the states with the disturbance, so their bounds are
/// found together, one bin of time after the other.
class Disturbance {
public:
  /// Up to `end`, and for a problem without one also after it. For a continuous problem, the trace
  /// is a dense one.
  Disturbance(const Trace& trace, double end);

  /// For the sum of `margins` under `weights`.
  [[nodiscard]] Allowances on(std::span<const SafetyProblem::Margin> margins,
                              std::span<const double> weights) const;
  /// Whether much of a disturbance's effect is still to come at the end.
  [[nodiscard]] bool lingers() const { return lingers_; }

private:
  /// For each normal and disturbed state, the integral of the kernel over one bin of ages.
  [[nodiscard]] Eigen::MatrixXd kernel_over(double from, double to) const;
  /// The magnitudes of the gauged states with no disturbance, with a column for each bin.
  [[nodiscard]] Eigen::MatrixXd undisturbed(double end, Eigen::Index bins) const;
  /// Finds the bounds of one more bin, given what each normal gains under a disturbance in it.
  void settle(const Eigen::VectorXd& undisturbed,
              const std::function<Eigen::VectorXd(const Eigen::VectorXd&)>& gained);

  const Trace& trace_;
  double width_ = HUGE_VAL;
  bool lingers_ = false;
  // By bin.
  std::vector<Eigen::VectorXd> magnitudes_;  ///< Of the gauged states.
  std::vector<Eigen::VectorXd> pushes_;      ///< On the disturbed states.
  std::vector<Eigen::VectorXd> gains_;       ///< Of the normals.
};

}  // namespace dodona::reach::detail
