#include <mutex>
#include <vector>

#include <dodona/reach/step_map.hpp>

#include "sampler.hpp"

namespace dodona::reach {

using detail::Flow;
using detail::Sampler;
using detail::Tracked;

/// Samples the dynamics in a direction when that is first used.
class StepMap::Flows {
public:
  Flows(Dynamics dynamics, std::optional<double> dt) : dynamics_(std::move(dynamics)), dt_(dt) {}

  [[nodiscard]] Eigen::Index states() const { return dynamics_.a.rows(); }
  [[nodiscard]] bool has_constant() const { return !dynamics_.c.isZero(0); }

  /// `from` is padded with zeros.
  Eigen::VectorXd step(Flow::Direction direction, const Eigen::VectorXd& from) {
    std::vector<Tracked> given(static_cast<std::size_t>(states() + dynamics_.b.cols() + 1));
    std::vector<Tracked> moved(given.size());
    std::ranges::transform(from, given.begin(), [](double value) { return Tracked{value}; });

    const std::scoped_lock lock(mutex_);
    Sampler& sampler = direction == Flow::Direction::forward ? forward_ : backward_;
    if (sampler.exact_within(a_second_of_work) ||
        !sampler.step(Sampler::Method::krylov, given, moved))
      sampler.flow().step(given, moved);
    Eigen::VectorXd result(std::ssize(moved));
    std::ranges::transform(moved, result.begin(), &Tracked::rounded);
    return result;
  }

private:
  static constexpr std::size_t usual_steps = 100;
  static constexpr double a_second_of_work = 1e9;  ///< A replay is worth that much precision.

  Dynamics dynamics_;
  std::optional<double> dt_;
  std::mutex mutex_;
  Sampler forward_{dynamics_, dt_, Flow::Direction::forward, usual_steps};
  Sampler backward_{dynamics_, dt_, Flow::Direction::backward, usual_steps};
};

StepMap::StepMap(const Dynamics& dynamics, std::optional<double> dt)
    : flows_(std::make_shared<Flows>(dynamics, dt)) {}

Eigen::MatrixXd StepMap::apply(const Eigen::MatrixXd& stacked) const {
  Eigen::MatrixXd image(flows_->states(), stacked.cols());
  for (Eigen::Index column = 0; column < stacked.cols(); ++column) {
    image.col(column) =
        flows_->step(Flow::Direction::forward, stacked.col(column)).head(flows_->states());
  }
  return image;
}

Eigen::VectorXd StepMap::operator()(const Eigen::VectorXd& state,
                                    const Eigen::VectorXd& input) const {
  Eigen::MatrixXd stacked(state.size() + input.size() + 1, 1);
  // Without a constant term the 1 would only set a coarse scale for the Krylov error.
  stacked << state, input, flows_->has_constant() ? 1 : 0;
  return apply(stacked);
}

Eigen::VectorXd StepMap::pull_back(const Eigen::VectorXd& normal) const {
  return flows_->step(Flow::Direction::backward, normal);
}

}  // namespace dodona::reach
