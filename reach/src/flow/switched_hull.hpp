#pragma once

#include <memory>
#include <vector>

#include "flowpipe.hpp"

namespace dodona::reach::detail {

/// A system whose steps may follow one another in any order.
struct Switching {
  std::vector<StepMatrix> maps;
  /// Any square matrix gives true bounds. They are closest if its columns are orthonormal, and the
  /// maps differ along few of them.
  Eigen::MatrixXd axes{};
  Eigen::VectorXd center{};      ///< Of the first states and of the inputs, as (x, u, 1).
  Eigen::MatrixXd generators{};  ///< Of the first states.
  Eigen::VectorXd input_radius{};

  [[nodiscard]] Eigen::Index states() const { return axes.rows(); }
  [[nodiscard]] Eigen::Index inputs() const { return input_radius.size(); }
};

/// Encloses the states of such a system, step by step. Each map is the mean of them all plus a
/// difference, and what the differences can do is boxed along the axes.
class SwitchedHull {
public:
  SwitchedHull() = default;
  virtual ~SwitchedHull() = default;
  SwitchedHull(const SwitchedHull&) = delete;
  SwitchedHull& operator=(const SwitchedHull&) = delete;

  virtual void advance() = 0;
  /// Of normal . x, rounded outwards. It is not finite after an overflow.
  [[nodiscard]] virtual lp::Interval range(const Eigen::VectorXd& normal) const = 0;
};

/// One zonotope that is carried by the mean, and gains each step's box as generators. `system` must
/// outlive it.
std::unique_ptr<SwitchedHull> switched_zonotope(const Switching& system);

}  // namespace dodona::reach::detail
