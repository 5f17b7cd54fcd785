#include "switched_hull.hpp"

#include "../numbers/error_model.hpp"

namespace dodona::reach::detail {
namespace {

class SwitchedZonotope final : public SwitchedHull {
public:
  explicit SwitchedZonotope(const Switching& system)
      : system_(system), center_(system.center), generators_(system.generators) {
    const Eigen::MatrixXd& axes = system.axes;
    mean_.setZero(system.states(), center_.size());
    errors_ = mean_;
    Eigen::MatrixXd missed = mean_;
    for (const auto& [entries, errors] : system.maps) {
      mean_ += entries / static_cast<double>(system.maps.size());
      errors_ = errors_.cwiseMax(errors + error_model::many_roundings * entries.cwiseAbs());
    }
    for (const StepMatrix& map : system.maps) {
      const Eigen::MatrixXd& along =
          differences_.emplace_back(axes.transpose() * (map.entries - mean_));
      missed = missed.cwiseMax((map.entries - mean_ - axes * along).cwiseAbs() +
                               error_model::many_roundings * axes.cwiseAbs() * along.cwiseAbs());
    }
    errors_ += missed;
    measure();
  }

  void advance() override {
    const Eigen::Index states = system_.states();
    const Eigen::Index inputs = system_.inputs();
    Eigen::VectorXd along_axes = Eigen::VectorXd::Zero(states);
    for (const Eigen::MatrixXd& difference : differences_) {
      along_axes = along_axes.cwiseMax(
          (difference * center_).cwiseAbs() +
          (difference.leftCols(states) * generators_).cwiseAbs().rowwise().sum() +
          difference.middleCols(states, inputs).cwiseAbs() * system_.input_radius);
    }
    const Eigen::VectorXd rounding = (errors_ * sizes_).array() + error_model::whole_from;

    Eigen::MatrixXd next(states, generators_.cols() + inputs + 2 * states);
    next << mean_.leftCols(states) * generators_,
        mean_.middleCols(states, inputs) * system_.input_radius.asDiagonal(),
        system_.axes * ((1 + error_model::hull) * along_axes).asDiagonal(),
        Eigen::MatrixXd(rounding.asDiagonal());
    generators_ = std::move(next);
    center_.head(states) = Eigen::VectorXd(mean_ * center_);
    measure();
  }

  [[nodiscard]] lp::Interval range(const Eigen::VectorXd& normal) const override {
    const double middle = normal.dot(center_.head(normal.size()));
    const double reach = (normal.transpose() * generators_).lpNorm<1>() +
                         error_model::hull * normal.cwiseAbs().dot(sizes_.head(normal.size()));
    return {middle - reach, middle + reach};
  }

private:
  void measure() {
    sizes_ = center_.cwiseAbs();
    sizes_.head(system_.states()) += generators_.cwiseAbs().rowwise().sum();
    sizes_.segment(system_.states(), system_.inputs()) += system_.input_radius;
  }

  const Switching& system_;
  Eigen::MatrixXd mean_;
  std::vector<Eigen::MatrixXd> differences_;  ///< Along the axes.
  Eigen::MatrixXd errors_;                    ///< Of any map, as it is put together from these.
  Eigen::VectorXd center_;                    ///< As (x, u, 1).
  Eigen::MatrixXd generators_;
  Eigen::VectorXd sizes_;  ///< The greatest magnitudes in (x, u, 1).
};

}  // namespace

std::unique_ptr<SwitchedHull> switched_zonotope(const Switching& system) {
  return std::make_unique<SwitchedZonotope>(system);
}

}  // namespace dodona::reach::detail
