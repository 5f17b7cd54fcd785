#include <cmath>
#include <numbers>

#include <dodona/reach/step_map.hpp>

#include "support/reference.hpp"

using namespace dodona;
using namespace dodona::testing;
using Eigen::Vector2d;
using Eigen::VectorXd;

namespace {

reach::StepMap sampled(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b, const VectorXd& c,
                       double dt) {
  return {reach::linear_system(a, b, c).modes[0].dynamics, dt};
}

/// dx[i]/dt = left x[i-1] + middle x[i] + right x[i+1], with the input entering at the first state.
reach::Dynamics chain(Eigen::Index size, double left, double middle, double right) {
  reach::Dynamics dynamics{reach::Sparse(size, size), reach::Sparse(size, 1), VectorXd::Zero(size)};
  dynamics.a.reserve(Eigen::VectorXi::Constant(size, 3));
  for (Eigen::Index i = 0; i < size; ++i) {
    if (i > 0) dynamics.a.insert(i, i - 1) = left;
    dynamics.a.insert(i, i) = middle;
    if (i + 1 < size) dynamics.a.insert(i, i + 1) = right;
  }
  dynamics.b.insert(0, 0) = left;
  return dynamics;
}

}  // namespace

TEST_CASE("Sampling matches closed forms, for a singular A too") {
  const auto falling =
      sampled(Eigen::Matrix2d{{0, 1}, {0, 0}}, Vector2d(0, 1), Vector2d(0, -3), 0.5);
  CHECK(
      falling(Vector2d(1, 2), VectorXd::Ones(1)).isApprox(Vector2d(1 + 2 * 0.5 - 0.25, 1), 1e-15));

  const auto turning = sampled(Eigen::Matrix2d{{0, 1}, {-1, 0}}, {}, {}, 40);
  CHECK(turning(Vector2d(1, 0), {}).isApprox(Vector2d(std::cos(40), -std::sin(40)), 1e-13));
}

TEST_CASE("A slow mode keeps its accuracy beside a very fast one") {
  const auto stiff = sampled(Eigen::Matrix2d{{-1e12, 0}, {0, -1}}, Vector2d(0, 1e9), {}, 0.1);
  CHECK(stiff(Vector2d(1, 1), VectorXd::Zero(1))(1) == Approx(std::exp(-0.1)).epsilon(1e-13));
}

TEST_CASE("A large stiff system decays as its eigenvector says, forwards and backwards") {
  constexpr Eigen::Index size = 2000;
  constexpr double rate = 500;
  const double angle = 100 * std::numbers::pi / (size + 1);
  const VectorXd wave = (VectorXd::LinSpaced(size, 1, size) * angle).array().sin();
  const reach::StepMap map(chain(size, rate, -2 * rate, rate), 1.0);
  const double decay = std::exp(2 * rate * (std::cos(angle) - 1));
  CHECK((map(wave, VectorXd::Zero(1)) - decay * wave).norm() < 1e-10 * wave.norm());
  CHECK(map.pull_back(VectorXd::Unit(size, 700)).head(size).dot(wave) ==
        Approx(decay * wave(700)).margin(1e-10));
}

TEST_CASE("A large system that is not symmetric spreads an input as Poisson's law says") {
  constexpr Eigen::Index size = 600;
  constexpr double rate = 30;
  const reach::StepMap map(chain(size, rate, -rate, 0), 1.0);
  const VectorXd spread = map(VectorXd::Zero(size), VectorXd::Ones(1));
  double at_most = 0;
  for (int arrivals = 0; arrivals < 60; ++arrivals) {
    at_most += std::exp(arrivals * std::log(rate) - rate - std::lgamma(arrivals + 1));
    CHECK(spread(arrivals) == Approx(1 - at_most).epsilon(0).margin(1e-10));
    CHECK(map.pull_back(VectorXd::Unit(size, arrivals))(size) ==
          Approx(1 - at_most).epsilon(0).margin(1e-10));
  }
}

TEST_CASE("The simulator refuses what is no execution of the model") {
  const reach::Model model = reach::read_model(project_file("examples/thermostat.yaml"));
  const reach::Simulator simulator(model);
  const auto fault = [&](double start, double input, const reach::Path& path) {
    return simulator
        .run({VectorXd::Constant(1, start), Eigen::MatrixXd::Constant(16, 1, input), path})
        .fault.value_or("none");
  };
  CHECK_SAYS(fault(18, 0, {}), "initial set");
  CHECK_SAYS(fault(19, 0.2, {}), "input at step 0");
  CHECK_SAYS(fault(19, 0, {}), "leaves its invariant after step 4");
  CHECK_SAYS(fault(19, 0, {{{reach::Step{1}, 0}}}), "not enabled");
  CHECK_SAYS(fault(19, 0, {{}, reach::Step{2}}), "can go on");
}
