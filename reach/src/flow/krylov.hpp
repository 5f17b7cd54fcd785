#pragma once

#include <span>
#include <stop_token>

#include <dodona/reach/model.hpp>

#include "flow.hpp"

namespace dodona::reach::detail {

/// A quick step of a large continuous system, in plain doubles. Its error is small beside
/// the whole vector and not beside each entry, so every entry gets that error as drift.
class KrylovFlow {
public:
  KrylovFlow(const Dynamics& dynamics, double dt, Flow::Direction direction, std::stop_token stop);

  /// Whether nothing grows, so that an earlier error need not be followed to be bounded.
  [[nodiscard]] bool contracts() const { return contracts_; }

  /// As Flow::step, with a drift that has a meaning only backwards. Following the drift takes twice
  /// as long, and gives a much smaller estimate. False if the system is too stiff to make headway,
  /// or overflows.
  bool step(std::span<const Tracked> from, std::span<Tracked> to, bool follow_drift);

private:
  static constexpr Eigen::Index largest = 64;

  /// vector = exp(matrix_) * vector, to `accuracy` of its length. `size` is that of the basis to
  /// try first, and is updated for the next call.
  bool apply(Eigen::VectorXd& vector, double accuracy, Eigen::Index& size);
  /// Advances by as much of `time` as it can do accurately, and returns that much.
  double advance(Eigen::VectorXd& vector, double time, double accuracy, Eigen::Index& size);
  bool extend();

  Sparse matrix_;
  std::stop_token stop_;
  bool contracts_;
  Eigen::VectorXd gains_;  ///< For the inputs and the constant: the most that errors of 1 add.
  Eigen::VectorXd noise_;  ///< The shape of one step's error, with a margin.

  Eigen::MatrixXd basis_;
  Eigen::MatrixXd projected_;
  Eigen::Index size_ = 0;
  Eigen::Index value_size_ = 8;
  Eigen::Index drift_size_ = 4;
};

}  // namespace dodona::reach::detail
