#include "exponentials.hpp"

#include <algorithm>

#include <dodona/reach/step_map.hpp>

#include "flow.hpp"

namespace dodona::reach::detail {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

MatrixXd tracked_exponential(const Dynamics& dynamics, double time) {
  const Index size = dynamics.a.rows() + dynamics.b.cols() + 1;
  return StepMap(dynamics, time).apply(MatrixXd::Identity(size, size));
}

MatrixXd series_exponential(const Dynamics& dynamics, double time) {
  constexpr int most_terms = 200;
  constexpr double negligible = 0x1p-60;
  const Sparse generator = stacked(dynamics) * time;
  MatrixXd sum = MatrixXd::Identity(dynamics.a.rows(), generator.cols());
  MatrixXd term = sum;
  for (int k = 1; k < most_terms && (term.array().abs() > negligible * sum.array().abs()).any();
       ++k) {
    term = MatrixXd(term * generator) / k;
    sum += term;
  }
  return sum;
}

MatrixXd growth_within(const MatrixXd& a, const MatrixXd& radius, double time,
                       Exponential exponential) {
  MatrixXd entries = a.cwiseAbs();
  entries.diagonal() = a.diagonal().cwiseMax(0);
  entries += radius;
  return exponential({entries.sparseView(), Sparse(a.rows(), 0), VectorXd::Zero(a.rows())}, time)
      .leftCols(a.rows());
}

Stray stray_within(const MatrixXd& sizes, const MatrixXd& growth, const lp::Polytope& inputs,
                   double time) {
  VectorXd swing(std::ssize(inputs.box));
  std::ranges::transform(inputs.box, swing.begin(), &lp::Interval::radius);
  const VectorXd push = sizes.middleCols(sizes.rows(), swing.size()) * swing;
  const VectorXd bend = sizes.leftCols(sizes.rows()) * VectorXd(growth * push) * time * time;
  return {push * time / 2 + bend / 2, bend / 4};
}

StepBounds step_bounds(const Dynamics& dynamics, const lp::Polytope& varying, double time) {
  const Index states = dynamics.a.rows();
  const MatrixXd growth =
      growth_within(dynamics.a, MatrixXd::Zero(states, states), time, tracked_exponential);
  return {
      tracked_exponential(dynamics, time), growth * (time * time / 8),
      stray_within(MatrixXd(stacked(dynamics)).topRows(states).cwiseAbs(), growth, varying, time)};
}

}  // namespace dodona::reach::detail
