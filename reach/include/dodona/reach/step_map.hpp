#pragma once

#include <memory>
#include <optional>

#include <dodona/reach/model.hpp>

namespace dodona::reach {

/// One step of one mode, as a linear map from the stacked vector (x, u, 1) to the next x.
/// Continuous dynamics are sampled exactly, with the input held, through the exponential of [A B c;
/// 0 0 0], which needs no inverse of A.
class StepMap {
public:
  /// From this many states and inputs on, a Krylov method may stand in for the exponential.
  static constexpr Eigen::Index large = 500;

  StepMap(const Dynamics& dynamics, std::optional<double> dt);

  /// The image of each column.
  [[nodiscard]] Eigen::MatrixXd apply(const Eigen::MatrixXd& stacked) const;
  [[nodiscard]] Eigen::VectorXd operator()(const Eigen::VectorXd& state,
                                           const Eigen::VectorXd& input) const;
  /// The stacked w for which normal . next = w . (x, u, 1).
  [[nodiscard]] Eigen::VectorXd pull_back(const Eigen::VectorXd& normal) const;

private:
  class Flows;
  std::shared_ptr<Flows> flows_;
};

}  // namespace dodona::reach
