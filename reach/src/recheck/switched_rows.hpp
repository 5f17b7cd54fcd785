#pragma once

#include <vector>

#include "../flow/switched_hull.hpp"

namespace dodona::reach::detail {

/// The second opinion's hull under free switching. It keeps no set, but only how far each step may
/// have strayed from the mean map, and takes each normal back through the steps to the start.
class SwitchedRows final : public SwitchedHull {
public:
  /// `system` must outlive it.
  explicit SwitchedRows(const Switching& system);

  void advance() override;
  [[nodiscard]] lp::Interval range(const Eigen::VectorXd& normal) const override;

private:
  /// What one step adds to the mean map's state.
  struct Stray {
    Eigen::VectorXd along_axes;
    Eigen::VectorXd by_state;  ///< What the axes miss, and rounding.
  };

  /// The greatest magnitude of a row over (x, u, 1), at the last step.
  [[nodiscard]] double magnitude(const Eigen::VectorXd& row) const;

  const Switching& system_;
  Eigen::MatrixXd mean_;
  std::vector<Stray> strays_;
};

}  // namespace dodona::reach::detail
