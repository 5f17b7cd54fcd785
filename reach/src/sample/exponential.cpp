#include "exponential.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace dodona::reach::detail {
namespace {

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

/// A Krylov basis, each vector orthogonalised against the last two only. That is Lanczos for a
/// symmetric matrix, and for any other the Arnoldi relation, and with it the error estimate, holds.
class Krylov {
public:
  static constexpr Eigen::Index largest = 64;

  explicit Krylov(const Sparse& matrix) : matrix_(matrix), basis_(matrix.rows(), largest + 1) {}

  /// Advances `vector` by as much of `time` as it can do accurately, and returns that much.
  double advance(Eigen::VectorXd& vector, double time) {
    const double length = vector.stableNorm();
    if (length == 0 || !std::isfinite(length)) return time;
    basis_.col(0) = vector / length;
    projected_.setZero(largest + 1, largest + 1);
    size_ = 0;
    for (Eigen::Index wanted = 8; time > shortest_time; wanted *= 2) {
      while (size_ < std::min(wanted, largest) && extend()) {
      }
      // The last weight, that of the next vector, estimates the error.
      const Eigen::VectorXd weights =
          exponential(time * projected_.topLeftCorner(size_ + 1, size_ + 1)).col(0);
      const double cancellation = std::numeric_limits<double>::epsilon() * weights.lpNorm<1>();
      if (std::abs(weights(size_)) + cancellation <= accuracy) {
        vector = length * (basis_.leftCols(size_) * weights.head(size_));
        return time;
      }
      if (wanted >= largest) time /= 2;
    }
    vector.setConstant(not_a_number);
    return 1;
  }

private:
  static constexpr double accuracy = 1e-13;
  static constexpr double shortest_time = 1e-5;

  /// False once the basis spans an invariant subspace.
  bool extend() {
    if (size_ > 0 && projected_(size_, size_ - 1) == 0) return false;
    auto next = basis_.col(size_ + 1);
    next.noalias() = matrix_ * basis_.col(size_);
    for (Eigen::Index i = std::max<Eigen::Index>(0, size_ - 1); i <= size_; ++i) {
      projected_(i, size_) = basis_.col(i).dot(next);
      next -= projected_(i, size_) * basis_.col(i);
    }
    const double length = next.norm();
    projected_(size_ + 1, size_) = length;
    if (length > 0) next /= length;
    ++size_;
    return true;
  }

  const Sparse& matrix_;
  Eigen::MatrixXd basis_;
  Eigen::MatrixXd projected_;
  Eigen::Index size_ = 0;
};

}  // namespace

// Scaling and squaring, carried out on exp(M) - I. Squaring exp(M) itself, as Eigen does, rounds
// slow dynamics away whenever a fast mode, a large B or mixed units force many squarings.
Eigen::MatrixXd exponential(const Eigen::MatrixXd& matrix) {
  constexpr int degree = 12;  // With a norm of 1/4, the next term is below 1e-17.
  const double norm = matrix.cwiseAbs().colwise().sum().maxCoeff();
  if (!std::isfinite(norm)) return not_a_number * matrix;
  const int squarings = norm > 0 ? std::max(0, std::ilogb(norm) + 3) : 0;
  const Eigen::MatrixXd scaled = matrix * std::ldexp(1.0, -squarings);

  Eigen::MatrixXd change = scaled / degree;
  for (int term = degree - 1; term >= 1; --term) change = (scaled + scaled * change) / term;
  for (int i = 0; i < squarings && change.allFinite(); ++i) change = 2 * change + change * change;
  change.diagonal().array() += 1;
  return change;
}

Eigen::VectorXd exponential_times(const Sparse& matrix, Eigen::VectorXd vector) {
  Krylov krylov(matrix);
  // Every stride is a power of two, so they add up to 1 exactly.
  for (double left = 1, stride = 1; left > 0; stride *= 2) {
    while (stride > left) stride /= 2;
    stride = krylov.advance(vector, stride);
    left -= stride;
  }
  return vector;
}

}  // namespace dodona::reach::detail
