#include <vector>

#include <dodona/reach/step_map.hpp>

#include "exponential.hpp"

namespace dodona::reach {
namespace {

/// [A B c], with rows of zeros below it up to `rows`.
Sparse stack(const Dynamics& dynamics, Eigen::Index rows) {
  const Eigen::Index states = dynamics.a.rows();
  const Eigen::Index last = states + dynamics.b.cols();
  Sparse stacked(rows, last + 1);
  for (Eigen::Index row = 0; row < rows; ++row) {
    stacked.startVec(row);
    if (row >= states) continue;
    for (Sparse::InnerIterator entry(dynamics.a, row); entry; ++entry) {
      stacked.insertBack(row, entry.col()) = entry.value();
    }
    for (Sparse::InnerIterator entry(dynamics.b, row); entry; ++entry) {
      stacked.insertBack(row, states + entry.col()) = entry.value();
    }
    if (dynamics.c(row) != 0) stacked.insertBack(row, last) = dynamics.c(row);
  }
  stacked.finalize();
  return stacked;
}

}  // namespace

StepMap::StepMap(const Dynamics& dynamics, std::optional<double> dt)
    : states_(dynamics.a.rows()), formed_(!dt || states_ + dynamics.b.cols() < large) {
  matrix_ = stack(dynamics, dt ? states_ + dynamics.b.cols() + 1 : states_);
  if (dt) matrix_ *= *dt;
  if (dt && formed_) {
    matrix_ = detail::exponential(Eigen::MatrixXd(matrix_)).topRows(states_).sparseView();
  }
  transposed_ = matrix_.transpose();
}

Eigen::MatrixXd StepMap::apply(const Eigen::MatrixXd& stacked) const {
  if (formed_) return matrix_ * stacked;
  Eigen::MatrixXd image(states_, stacked.cols());
  for (Eigen::Index column = 0; column < stacked.cols(); ++column) {
    image.col(column) = detail::exponential_times(matrix_, stacked.col(column)).head(states_);
  }
  return image;
}

Eigen::VectorXd StepMap::operator()(const Eigen::VectorXd& state,
                                    const Eigen::VectorXd& input) const {
  Eigen::MatrixXd stacked(matrix_.cols(), 1);
  // Without a constant term the 1 would only set a coarse scale for the Krylov error.
  stacked << state, input, transposed_.row(matrix_.cols() - 1).nonZeros() > 0 ? 1 : 0;
  return apply(stacked);
}

Eigen::VectorXd StepMap::pull_back(const Eigen::VectorXd& normal) const {
  if (formed_) return transposed_ * normal;
  Eigen::VectorXd stacked = Eigen::VectorXd::Zero(matrix_.cols());
  stacked.head(states_) = normal;
  return detail::exponential_times(transposed_, std::move(stacked));
}

}  // namespace dodona::reach
