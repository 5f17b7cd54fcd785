#include "krylov.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include <dodona/core/detail/hash.hpp>
#include <dodona/core/stopped.hpp>

namespace dodona::reach::detail {
namespace {

constexpr double drift_accuracy = 1e-3;
constexpr double shortest_time = 1e-5;

// Scaling and squaring, carried out on exp(M) - I. Squaring exp(M) itself, as Eigen does, rounds
// slow dynamics away whenever a fast mode, a large B or mixed units force many squarings.
Eigen::MatrixXd exponential(const Eigen::MatrixXd& matrix) {
  constexpr int degree = 12;  // With a norm of 1/4, the next term is below 1e-17.
  const double norm = matrix.cwiseAbs().colwise().sum().maxCoeff();
  if (!std::isfinite(norm)) return std::numeric_limits<double>::quiet_NaN() * matrix;
  const int squarings = norm > 0 ? std::max(0, std::ilogb(norm) + 3) : 0;
  const Eigen::MatrixXd scaled = matrix * std::ldexp(1.0, -squarings);

  Eigen::MatrixXd change = scaled / degree;
  for (int term = degree - 1; term >= 1; --term) change = (scaled + scaled * change) / term;
  for (int i = 0; i < squarings && change.allFinite(); ++i) change = 2 * change + change * change;
  change.diagonal().array() += 1;
  return change;
}

/// Whether each diagonal entry outweighs the rest of its column. Then exp(t a') enlarges no
/// vector's largest entry.
bool dominant(const Sparse& a) {
  const Eigen::VectorXd diagonal = a.diagonal();
  const Eigen::VectorXd sums = a.cwiseAbs().transpose() * Eigen::VectorXd::Ones(a.rows());
  return (sums.array() <= -2 * diagonal.array()).all();
}

}  // namespace

KrylovFlow::KrylovFlow(const Dynamics& dynamics, double dt, Flow::Direction direction,
                       std::stop_token stop)
    : matrix_(dt * (direction == Flow::Direction::forward ? stacked(dynamics)
                                                          : Sparse(stacked(dynamics).transpose()))),
      stop_(std::move(stop)),
      contracts_(dominant(dynamics.a)),
      gains_(
          (matrix_.cwiseAbs() * Eigen::VectorXd::Ones(matrix_.cols())).tail(dynamics.b.cols() + 1)),
      noise_(matrix_.rows()),
      basis_(matrix_.rows(), largest + 1) {
  for (Eigen::Index i = 0; i < noise_.size(); ++i)
    noise_(i) = dodona::detail::scatter(static_cast<std::uint64_t>(i)) - 1;
  noise_ *= 4 / noise_.norm();
}

bool KrylovFlow::step(std::span<const Tracked> from, std::span<Tracked> to, bool follow_drift) {
  Eigen::VectorXd value(matrix_.rows());
  Eigen::VectorXd drift(matrix_.rows());
  std::ranges::transform(from, value.begin(), &Tracked::rounded);
  std::ranges::transform(from, drift.begin(), &Tracked::drift);
  const double length = value.blueNorm();
  if (!apply(value, error_model::krylov_step, value_size_)) return false;
  const double error = error_model::krylov_step * std::max(length, value.blueNorm());
  if (follow_drift) {
    if (!apply(drift, drift_accuracy, drift_size_)) return false;
    drift += error * noise_;
  } else {
    drift.tail(gains_.size()) = gains_ * drift.maxCoeff();
    drift.array() += error;
  }
  std::ranges::transform(value, drift, to.begin(), [](double one, double its_drift) {
    return Tracked{one, 0, its_drift};
  });
  return true;
}

bool KrylovFlow::apply(Eigen::VectorXd& vector, double accuracy, Eigen::Index& size) {
  // Every stride is a power of two, so they add up to 1 exactly.
  for (double left = 1, stride = 1; left > 0; stride *= 2) {
    Stopped::throw_if(stop_);
    while (stride > left) stride /= 2;
    stride = advance(vector, stride, accuracy, size);
    if (stride == 0) return false;
    left -= stride;
  }
  return vector.allFinite();
}

double KrylovFlow::advance(Eigen::VectorXd& vector, double time, double accuracy,
                           Eigen::Index& size) {
  const double length = vector.blueNorm();
  if (length == 0 || !std::isfinite(length)) return time;
  basis_.col(0) = vector / length;
  projected_.setZero(largest + 1, largest + 1);
  size_ = 0;
  for (; time > shortest_time; size = std::min(largest, size + size / 4 + 1)) {
    while (size_ < size && extend()) {
    }
    // The last weight, that of the next vector, estimates the error.
    const Eigen::VectorXd weights =
        exponential(time * projected_.topLeftCorner(size_ + 1, size_ + 1)).col(0);
    const double error =
        std::abs(weights(size_)) + std::numeric_limits<double>::epsilon() * weights.lpNorm<1>();
    if (error <= accuracy) {
      vector.noalias() = basis_.leftCols(size_) * (length * weights.head(size_));
      if (error <= accuracy / 16 && size > 2) --size;
      return time;
    }
    if (size == largest) time /= 2;
  }
  return 0;
}

/// Adds a vector to the basis, orthogonalised against the last two only. That is Lanczos for a
/// symmetric matrix, and for any other the Arnoldi relation, and with it the error estimate, holds.
/// False once the basis spans an invariant subspace.
bool KrylovFlow::extend() {
  if (size_ > 0 && projected_(size_, size_ - 1) == 0) return false;
  auto next = basis_.col(size_ + 1);
  next.noalias() = matrix_ * basis_.col(size_);
  for (Eigen::Index i = std::max<Eigen::Index>(0, size_ - 1); i <= size_; ++i) {
    projected_(i, size_) = basis_.col(i).dot(next);
    next -= projected_(i, size_) * basis_.col(i);
  }
  const double length = next.norm();
  projected_(size_ + 1, size_) = length;
  if (length > 0) next *= 1 / length;
  ++size_;
  return true;
}

}  // namespace dodona::reach::detail
