#pragma once

#include <span>
#include <vector>

#include <dodona/reach/model.hpp>

namespace dodona::reach::detail {

/// A zonotope around some states, which knows how they vary together where a box does not: the
/// points center + generators * [-1, 1]^k, each state moved by up to its `slack`.
struct Zonotope {
  Eigen::VectorXd center;
  Eigen::MatrixXd generators;
  Eigen::VectorXd slack;

  [[nodiscard]] Eigen::VectorXd radius() const {
    return generators.cwiseAbs().rowwise().sum() + slack;
  }
  [[nodiscard]] Eigen::VectorXd magnitude() const { return center.cwiseAbs() + radius(); }
  /// Its image under assignments that read no input.
  [[nodiscard]] Zonotope assigned(const std::vector<Assignment>& assignments) const;

  /// Around all of `shapes`, which have equally many generators. It has one more, and is tight if
  /// they lie along the line from the first to the last.
  static Zonotope around(std::span<const Zonotope* const> shapes);
};

}  // namespace dodona::reach::detail
