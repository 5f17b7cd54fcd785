#pragma once

#include <dodona/reach/model.hpp>

namespace dodona::reach::detail {

/// exp(matrix). Not finite if it overflows.
Eigen::MatrixXd exponential(const Eigen::MatrixXd& matrix);

/// exp(matrix) * vector, to about 1e-13 of the vector's length, with no dense matrix of that size.
/// Not finite if it overflows, or if the matrix is too stiff to make headway.
Eigen::VectorXd exponential_times(const Sparse& matrix, Eigen::VectorXd vector);

}  // namespace dodona::reach::detail
