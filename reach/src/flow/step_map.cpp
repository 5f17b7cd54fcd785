#include <mutex>
#include <vector>

#include <dodona/reach/step_map.hpp>

#include "krylov.hpp"

namespace dodona::reach {

using detail::Flow;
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
    auto& [krylov, flow] = ways_.at(static_cast<std::size_t>(direction));
    if (!krylov && !flow && too_large_to_track())
      krylov.emplace(dynamics_, dt_.value_or(1), direction, std::stop_token{});
    if (flow || !krylov || !krylov->step(given, moved, false)) {
      if (!flow) flow.emplace(dynamics_, dt_, direction, usual_steps);
      flow->step(given, moved);
    }
    Eigen::VectorXd result(std::ssize(moved));
    std::ranges::transform(moved, result.begin(), &Tracked::rounded);
    return result;
  }

private:
  static constexpr std::size_t usual_steps = 100;

  [[nodiscard]] bool too_large_to_track() const {
    constexpr double most_work = 1e9;
    return states() + dynamics_.b.cols() >= large &&
           Flow::work(dynamics_, dt_, usual_steps) > most_work;
  }

  Dynamics dynamics_;
  std::optional<double> dt_;
  std::mutex mutex_;
  std::array<std::pair<std::optional<detail::KrylovFlow>, std::optional<Flow>>, 2> ways_;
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
