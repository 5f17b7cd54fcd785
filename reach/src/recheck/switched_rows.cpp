#include "switched_rows.hpp"

#include "magnitudes.hpp"

namespace dodona::reach::detail {

SwitchedRows::SwitchedRows(const Switching& system)
    : system_(system), mean_(Eigen::MatrixXd::Zero(system.states(), system.center.size())) {
  for (const StepMatrix& map : system.maps) mean_ += map.entries;
  mean_ /= static_cast<double>(system.maps.size());
}

lp::Interval SwitchedRows::range(const Eigen::VectorXd& normal) const {
  const Eigen::Index states = system_.states();
  const Eigen::Index inputs = system_.inputs();
  double middle = 0;
  double reach = 0;
  double terms = 0;
  Eigen::VectorXd row = normal;
  for (auto stray = strays_.rbegin(); stray != strays_.rend(); ++stray) {
    const Eigen::VectorXd earlier = mean_.transpose() * row;
    const double driven = earlier.tail(inputs + 1).dot(system_.center.tail(inputs + 1));
    middle += driven;
    terms += std::abs(driven);
    reach += earlier.segment(states, inputs).cwiseAbs().dot(system_.input_radius) +
             (system_.axes.transpose() * row).cwiseAbs().dot(stray->along_axes) +
             row.cwiseAbs().dot(stray->by_state);
    row = earlier.head(states);
  }
  middle += row.dot(system_.center.head(states));
  reach += (system_.generators.transpose() * row).lpNorm<1>();
  terms += row.cwiseAbs().dot(system_.center.head(states).cwiseAbs() +
                              system_.generators.cwiseAbs().rowwise().sum());
  reach += error_model::hull * (reach + terms);
  return {middle - reach, middle + reach};
}

double SwitchedRows::magnitude(const Eigen::VectorXd& row) const {
  const Eigen::Index inputs = system_.inputs();
  const lp::Interval of_states = range(row.head(system_.states()));
  const double middle = row.tail(inputs + 1).dot(system_.center.tail(inputs + 1));
  return rounded_up(std::abs(of_states.center() + middle) + of_states.radius() +
                    row.segment(system_.states(), inputs).cwiseAbs().dot(system_.input_radius));
}

void SwitchedRows::advance() {
  const Eigen::Index states = system_.states();
  const Eigen::MatrixXd& axes = system_.axes;
  const Eigen::VectorXd sizes = Eigen::VectorXd::NullaryExpr(mean_.cols(), [&](Eigen::Index i) {
    return magnitude(Eigen::VectorXd::Unit(mean_.cols(), i));
  });
  Stray stray{Eigen::VectorXd::Zero(states), Eigen::VectorXd::Zero(states)};
  for (const auto& [entries, errors] : system_.maps) {
    const Eigen::MatrixXd along = axes.transpose() * (entries - mean_);
    for (Eigen::Index axis = 0; axis < states; ++axis)
      stray.along_axes(axis) = std::max(stray.along_axes(axis), magnitude(along.row(axis)));
    const Eigen::MatrixXd terms = mean_.cwiseAbs() + axes.cwiseAbs() * along.cwiseAbs();
    const Eigen::MatrixXd missed =
        (entries - mean_ - axes * along).cwiseAbs() + errors + error_model::many_roundings * terms;
    stray.by_state = stray.by_state.cwiseMax(bound_times(missed, sizes));
  }
  stray.by_state.array() += error_model::whole_from;
  strays_.push_back(std::move(stray));
}

}  // namespace dodona::reach::detail
