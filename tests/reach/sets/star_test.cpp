#include <dodona/reach/star.hpp>

#include "support/reference.hpp"

using namespace dodona;
using namespace dodona::testing;
using Eigen::Vector2d;

TEST_CASE("Star operations give the sets that geometry does") {
  const reach::Star square = reach::Star::of({{{-1, 1}, {-1, 1}}});
  const reach::Star diamond =
      reach::affine_map(Eigen::Matrix2d{{1, -1}, {1, 1}}, square, Vector2d(10, 0));
  CHECK(reach::support(diamond, Vector2d(1, 0)).value_or(0) == Approx(12));
  CHECK(reach::contains(diamond, Vector2d(11, 1)));
  CHECK(!reach::contains(diamond, Vector2d(11.5, 1)));

  const reach::Star octagon = reach::minkowski_sum(diamond, square);
  CHECK(reach::support(octagon, Vector2d(1, 1)).value_or(0) == Approx(14));
  CHECK(reach::contains(octagon, Vector2d(13, 1)));
  CHECK(!reach::contains(octagon, Vector2d(12.5, 2)));

  const reach::Star left = reach::intersect(diamond, {Vector2d(1, 0), 9});
  CHECK(reach::support(left, Vector2d(0, 1)).value_or(0) == Approx(1));
  CHECK(reach::support(reach::minkowski_sum(square, left), Vector2d(1, 0)).value_or(0) ==
        Approx(10));
  CHECK(reach::intersect(left, {Vector2d(-1, 0), -9.5}).empty());
  CHECK_THROWS_AS(reach::affine_map(Eigen::Matrix3d::Identity(), square), std::invalid_argument);
}

TEST_CASE("Varying inputs reach further than a constant one where the dynamics alternate") {
  reach::Model model = reach::linear_system(Eigen::MatrixXd{{-1}}, Eigen::MatrixXd{{1}});
  model.steps = 4;
  model.initial.box = {{0, 0}};
  model.input_set.box = {{-1, 1}};
  const auto reach_of = [&] {
    return reach::support(reach::reachable_sets(model).back(), Eigen::VectorXd::Ones(1))
        .value_or(-1);
  };
  CHECK(reach_of() == Approx(4));
  model.input_mode = reach::InputMode::constant;
  CHECK(reach_of() == Approx(0).margin(1e-12));
}

TEST_CASE("The steps that can be unsafe are those at which the whole star meets the constraint") {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    reach::Model model = random_system(dice);
    if (seed % 2 == 0) model.dt = 0.3;
    model.set_unsafe("x1 >= 0.4");
    std::vector<reach::Reading> expected;
    reach::Step step;
    for (const reach::Star& set : reach::reachable_sets(model)) {
      if (reach::support(set, Eigen::VectorXd::Unit(set.center.size(), 0)) >= 0.4)
        expected.push_back({0, step});
      ++step;
    }
    reach::SolverJudge judge;
    CHECK(reach::unfold(model, judge).variables == expected);
  }
}
