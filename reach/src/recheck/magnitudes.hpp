#pragma once

#include <cmath>

#include <Eigen/Core>

#include "../numbers/error_model.hpp"
#include "stepper.hpp"

/// The checker's arithmetic on upper bounds of magnitudes. One that is not known is infinite.
namespace dodona::reach::detail {

inline double rounded_up(double bound) {
  return std::isnan(bound) ? HUGE_VAL : (1 + error_model::hull) * bound;
}

/// Of the first `count` entries, with their doubts.
inline Eigen::VectorXd magnitudes(const DoubleDoubles& row, Eigen::Index count) {
  return Eigen::VectorXd::NullaryExpr(count, [&](Eigen::Index i) {
    const DoubleDouble& entry = row[static_cast<std::size_t>(i)];
    return rounded_up(std::abs(entry.value()) + entry.doubt());
  });
}

/// The sum of the entries' products, in which 0 times anything is 0.
template <class A, class B>
double bound_dot(const A& a, const B& b) {
  double sum = 0;
  for (Eigen::Index i = 0; i < a.size(); ++i) sum += a(i) == 0 || b(i) == 0 ? 0 : a(i) * b(i);
  return rounded_up(sum);
}

inline Eigen::VectorXd bound_times(const Eigen::MatrixXd& matrix, const Eigen::VectorXd& bounds) {
  return Eigen::VectorXd::NullaryExpr(
      matrix.rows(), [&](Eigen::Index i) { return bound_dot(matrix.row(i), bounds); });
}

/// Bounds that `consequence`, a rising function, does not exceed, and about the least such.
template <class Consequence>
Eigen::VectorXd inductive_bounds(Eigen::Index size, const Consequence& consequence) {
  // Both are more generous than the builder's, so that what it has found is found here too.
  constexpr int patience = 256;
  constexpr double overshoot = 1 + 1e-5;
  Eigen::VectorXd bounds = Eigen::VectorXd::Zero(size);
  for (int round = 0;; ++round) {
    const Eigen::VectorXd needed = consequence(bounds).unaryExpr(&rounded_up);
    if ((needed.array() <= bounds.array()).all()) return bounds;
    for (Eigen::Index i = 0; i < size; ++i) {
      if (round < patience) bounds(i) = overshoot * needed(i);
      if (needed(i) > bounds(i)) bounds(i) = HUGE_VAL;
    }
  }
}

}  // namespace dodona::reach::detail
