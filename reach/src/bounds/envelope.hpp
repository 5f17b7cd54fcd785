#pragma once

#include <functional>
#include <map>
#include <optional>

#include "rows.hpp"

namespace dodona::reach::detail {

/// Bounds the magnitudes that a problem's sizes can grow to under its dynamics alone. The bounds
/// are by state, so they do not depend on units. One that is not known is infinite.
class Envelope {
public:
  struct Stride {
    StatesByCause sizes;  ///< At any time within the stride.
    StatesByCause bent;   ///< |A| |A| times those, which carries an error into a second derivative.
  };

  /// All three must outlive it.
  Envelope(const SafetyProblem& problem, Rows& rows, Effort& effort);

  const Stride& over(int level);
  /// For all time: how far each state can move from where it starts, and what a disturbance of 1
  /// can add to it.
  const Eigen::MatrixX2d& for_ever();
  /// What l A A loses to rounding, as a share of |l| |A| |A|.
  [[nodiscard]] double rounding() const { return rounding_; }

private:
  /// By comparison with the system that has the magnitudes of A off its diagonal. It is sparse, but
  /// sees no cancellation. Returns whether that bound is a close one.
  bool by_comparison(double time, Eigen::Ref<Eigen::VectorXd> sizes);
  /// A rate at which `sizes` could grow in that system, and be ahead of it in every state.
  [[nodiscard]] double rate_around(const Eigen::VectorXd& sizes) const;
  /// From the bound over half the stride. It sees fast modes die out.
  StatesByCause by_doubling(int level);
  const StepMatrix& matrix(int level);

  const SafetyProblem& problem_;
  Rows& rows_;
  Effort& effort_;
  Sparse magnitudes_;
  Eigen::VectorXd diagonal_;
  double rounding_;
  std::map<int, Stride> strides_;
  std::map<int, StepMatrix> matrices_;  ///< The last two.
  std::optional<Eigen::MatrixX2d> for_ever_;
};

/// The product of magnitudes, in which 0 times an infinite bound is 0.
Eigen::VectorXd bound_product(const Eigen::MatrixXd& factors, const Eigen::VectorXd& bounds);

/// Bounds x with grow(x) <= x, for a rising function. They are infinite where none was found.
Eigen::VectorXd settled_bounds(Eigen::Index size,
                               const std::function<Eigen::VectorXd(const Eigen::VectorXd&)>& grow);

}  // namespace dodona::reach::detail
