#pragma once

#include <optional>
#include <vector>

#include <dodona/reach/model.hpp>

namespace dodona::reach {

/// A generalized star: the points center + generators * alpha for every alpha in the predicate.
struct Star {
  Eigen::VectorXd center;
  Eigen::MatrixXd generators;
  lp::Polytope predicate;

  /// The polytope itself, with its coordinates as the basis variables.
  static Star of(const lp::Polytope& set);

  [[nodiscard]] bool empty() const { return predicate.empty(); }
};

/// matrix * star + offset. `offset` may be empty.
Star affine_map(const Eigen::MatrixXd& matrix, const Star& star,
                const Eigen::VectorXd& offset = {});

/// Every sum of a point of each. The basis variables of `right` follow those of `left`.
Star minkowski_sum(const Star& left, const Star& right);

/// Constraint propagation: the half-space of basis variables whose points lie in `constraint`.
lp::HalfSpace propagate(const Star& star, const lp::HalfSpace& constraint);

Star intersect(const Star& star, const lp::HalfSpace& constraint);

/// The greatest value of direction . x; nothing if the star is empty.
std::optional<double> support(const Star& star, const Eigen::VectorXd& direction);

bool contains(const Star& star, const Eigen::VectorXd& point);

/// The reachable set at each step of a model with one mode and no invariant. The basis variables
/// are the initial state, then the input of each step so far, or the one constant input.
std::vector<Star> reachable_sets(const Model& model);

}  // namespace dodona::reach
