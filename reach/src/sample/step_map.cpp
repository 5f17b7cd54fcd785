#include <mutex>
#include <vector>

#include <dodona/reach/step_map.hpp>

#include "flow.hpp"

namespace dodona::reach {

using detail::Flow;
using detail::Tracked;

/// Samples the dynamics in a direction when that is first used.
class StepMap::Flows {
public:
  Flows(Dynamics dynamics, std::optional<double> dt) : dynamics_(std::move(dynamics)), dt_(dt) {}

  [[nodiscard]] Eigen::Index states() const { return dynamics_.a.rows(); }

  /// `from` is padded with zeros.
  Eigen::VectorXd step(Flow::Direction direction, const Eigen::VectorXd& from) {
    constexpr std::size_t usual_steps = 100;
    const auto which = static_cast<std::size_t>(direction);
    std::call_once(sampled_.at(which), [&] {
      flows_.at(which) = std::make_unique<Flow>(dynamics_, dt_, direction, usual_steps);
    });
    const Flow& flow = *flows_.at(which);
    std::vector<Tracked> given(flow.size());
    std::vector<Tracked> moved(flow.size());
    std::ranges::transform(from, given.begin(), [](double value) { return Tracked{value}; });
    flow.step(given, moved);
    Eigen::VectorXd result(std::ssize(moved));
    std::ranges::transform(moved, result.begin(), &Tracked::rounded);
    return result;
  }

private:
  Dynamics dynamics_;
  std::optional<double> dt_;
  std::array<std::once_flag, 2> sampled_;
  std::array<std::unique_ptr<Flow>, 2> flows_;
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
  stacked << state, input, 1;
  return apply(stacked);
}

Eigen::VectorXd StepMap::pull_back(const Eigen::VectorXd& normal) const {
  return flows_->step(Flow::Direction::backward, normal);
}

}  // namespace dodona::reach
