#include "flowpipe.hpp"

#include "../numbers/tracked.hpp"

namespace dodona::reach::detail {
namespace {

/// The images of a box and of each step's inputs. What a step rounds is one more input, so that the
/// dynamics magnify it as they would the error itself.
class ZonotopeFlowpipe final : public Flowpipe {
public:
  ZonotopeFlowpipe(const StepMatrix& step, const Box& start)
      : states_(start.states),
        a_(step.entries.leftCols(states_)),
        magnitudes_(a_.cwiseAbs()),
        start_radius_(start.radius().head(states_)),
        center_(start.center().head(states_)),
        powers_(states_, start.low.size()),
        all_powers_(Eigen::MatrixXd::Zero(states_, states_)),
        all_pushes_(Eigen::VectorXd::Zero(states_)),
        peak_(start.magnitude().head(states_)),
        start_shape_(start.shape) {
    if (start_shape_) {
      shape_ = *start_shape_;
      peak_ = peak_.cwiseMax(shape_.magnitude());
    }
    const Eigen::Index inputs = start.low.size() - states_;
    const auto b = step.entries.middleCols(states_, inputs);
    offset_ = b * start.center().tail(inputs) + step.entries.rightCols(1);
    powers_ << Eigen::MatrixXd::Identity(states_, states_),
        b * start.radius().tail(inputs).asDiagonal();
    one_push_ = powers_.rightCols(inputs).cwiseAbs().rowwise().sum();

    const Eigen::MatrixXd errors =
        step.errors + error_model::many_roundings * step.entries.cwiseAbs();
    error_per_state_ = errors.leftCols(states_);
    error_of_inputs_ = errors.middleCols(states_, inputs) * start.magnitude().tail(inputs) +
                       errors.rightCols(1) +
                       Eigen::VectorXd::Constant(states_, error_model::whole_from);
  }

  bool advance(Box& box) override {
    error_.noalias() = error_per_state_.lazyProduct(peak_);
    error_ += error_of_inputs_;
    all_powers_ += powers_.leftCols(states_).cwiseAbs();
    all_pushes_ += powers_.rightCols(powers_.cols() - states_).cwiseAbs().rowwise().sum();
    moved_.noalias() = a_ * powers_;
    powers_.swap(moved_);
    middle_.noalias() = a_.lazyProduct(center_);
    center_ = middle_ + offset_;
    added_.noalias() = all_powers_.lazyProduct(error_) + all_pushes_;
    radius_.noalias() = powers_.leftCols(states_).cwiseAbs().lazyProduct(start_radius_) + added_;
    peak_ = peak_.cwiseMax(center_.cwiseAbs() + radius_);
    if (start_shape_) advance_shape();
    radius_ += error_model::hull * peak_;

    // The box alone may know more, since it has been cut by the invariant.
    middle_.noalias() = a_.lazyProduct(box.center().head(states_));
    middle_ += offset_;
    spread_.noalias() = magnitudes_.lazyProduct(box.radius().head(states_));
    spread_.noalias() += error_per_state_.lazyProduct(box.magnitude().head(states_));
    spread_ += one_push_ + error_of_inputs_;
    box.low.head(states_) = (center_ - radius_).cwiseMax(middle_ - spread_);
    box.high.head(states_) = (center_ + radius_).cwiseMin(middle_ + spread_);
    if (start_shape_) {
      box.low.head(states_) = box.low.head(states_).max((shape_.center - shape_radius_).array());
      box.high.head(states_) = box.high.head(states_).min((shape_.center + shape_radius_).array());
    }
    return center_.allFinite() && radius_.allFinite() && spread_.allFinite() &&
           shape_.center.allFinite() && shape_radius_.allFinite();
  }

  [[nodiscard]] Zonotope shape() const override {
    if (start_shape_) return shape_;
    return {center_, powers_.leftCols(states_) * start_radius_.asDiagonal(),
            added_ + error_model::hull * peak_};
  }

private:
  void advance_shape() {
    middle_.noalias() = a_.lazyProduct(shape_.center);
    shape_.center = middle_ + offset_;
    turned_.noalias() = a_ * shape_.generators;
    shape_.generators.swap(turned_);
    shape_.slack.noalias() =
        powers_.leftCols(states_).cwiseAbs().lazyProduct(start_shape_->slack) + added_;
    shape_radius_ = shape_.generators.cwiseAbs().rowwise().sum() + shape_.slack;
    peak_ = peak_.cwiseMax(shape_.center.cwiseAbs() + shape_radius_);
    shape_.slack += error_model::hull * peak_;
    shape_radius_ += error_model::hull * peak_;
  }

  Eigen::Index states_;
  Eigen::MatrixXd a_;
  Eigen::MatrixXd magnitudes_;
  Eigen::VectorXd start_radius_;
  Eigen::VectorXd center_;
  Eigen::VectorXd offset_;
  Eigen::MatrixXd powers_;  ///< A^k after k steps, then its product with the inputs' generators.
  Eigen::MatrixXd all_powers_;  ///< The sum of the magnitudes of the earlier powers.
  Eigen::VectorXd one_push_;
  Eigen::VectorXd all_pushes_;
  Eigen::VectorXd peak_;  ///< The largest magnitude of each state so far.
  std::shared_ptr<const Zonotope> start_shape_;
  Zonotope shape_;
  Eigen::VectorXd added_;  ///< By the inputs and the rounding of all steps.
  Eigen::MatrixXd error_per_state_;
  Eigen::VectorXd error_of_inputs_;

  // Scratch.
  Eigen::MatrixXd moved_;
  Eigen::MatrixXd turned_;
  Eigen::VectorXd shape_radius_;
  Eigen::VectorXd error_;
  Eigen::VectorXd radius_;
  Eigen::VectorXd middle_;
  Eigen::VectorXd spread_;
};

}  // namespace

std::unique_ptr<Flowpipe> zonotope_flowpipe(const StepMatrix& step, const Box& start) {
  return std::make_unique<ZonotopeFlowpipe>(step, start);
}

}  // namespace dodona::reach::detail
