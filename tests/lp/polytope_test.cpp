#include <dodona/lp/frame.hpp>
#include <dodona/lp/optimize.hpp>

#include "support/reference.hpp"

using namespace dodona;
using namespace dodona::testing;
using Eigen::Vector2d;

namespace {

constexpr lp::Interval any_value{-std::numeric_limits<double>::infinity(),
                                 std::numeric_limits<double>::infinity()};

}  // namespace

TEST_CASE("A triangle's support, membership and centre are those of its geometry") {
  const lp::Polytope triangle{{{0, 4}, {0, 4}}, {{Vector2d(1, 1), 4}}};
  CHECK(triangle.support(Vector2d(1, 2)).value_or(0) == Approx(8));
  CHECK(triangle.support(Vector2d(-1, -1)).value_or(1) == Approx(0).margin(1e-9));
  CHECK(triangle.contains(Vector2d(2, 2)));
  CHECK(!triangle.contains(Vector2d(2, 2.001)));
  CHECK(triangle.center().value_or(Vector2d(0, 0)).isApprox(Vector2d(1, 1), 1e-6));
  CHECK(lp::Polytope{{{0, 1}, {0, 1}}, {{Vector2d(1, 1), 0.5}, {Vector2d(-1, -1), -0.6}}}.empty());
}

TEST_CASE("A set of constraints gets a box that fits it, in any units") {
  const double unit = GENERATE(1e-9, 1.0, 1e9);
  lp::Polytope diamond{{any_value, any_value}};
  for (const Vector2d& normal :
       {Vector2d(1, 1), Vector2d(1, -1), Vector2d(-1, 1), Vector2d(-1, -1)}) {
    diamond.cuts.push_back({normal, unit * (1 + 5 * normal(0))});
  }
  const auto enclosed = lp::enclose(diamond);
  REQUIRE(enclosed);
  CHECK(enclosed->box[0].low <= 4 * unit);
  CHECK(enclosed->box[0].high >= 6 * unit);
  CHECK(enclosed->box[0].radius() <= 2 * unit);

  diamond.cuts.pop_back();
  CHECK_THROWS_AS(lp::enclose(diamond), lp::Unbounded);
  diamond.cuts.push_back({Vector2d(-1, 0), -7 * unit});
  CHECK(!lp::enclose(diamond));
}

TEST_CASE("The largest cube in a cell has the radius that a plain LP gives") {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const std::size_t dimension = 1 + dice.below(6);
    lp::Polytope cell{std::vector<lp::Interval>(dimension, {-1, 1})};
    while (cell.cuts.size() < 4) {
      const Eigen::VectorXd normal = random_matrix(dice, dimension, 1);
      cell.cuts.push_back({normal / normal.lpNorm<1>(), dice.between(0.05, 0.6)});
    }
    lp::Conditions table;
    std::vector<lp::Condition> members;
    table.flatten(lp::Frame(cell.box).inside(table, cell), members);
    const auto middle = lp::center(table, members);
    for (Eigen::Index i = 0; i < std::ssize(cell.box); ++i) {
      for (const double sign : {1.0, -1.0})
        cell.cuts.push_back({sign * Eigen::VectorXd::Unit(std::ssize(cell.box), i), 1});
    }
    REQUIRE(middle);
    CHECK(middle->proved);
    CHECK(middle->radius == Approx(largest_slack(cell.box, cell.cuts)).margin(1e-6));
  }
}

TEST_CASE("A flat polytope that has a point is never called empty") {
  Dice dice(5);
  const auto small = [&](std::size_t most) {
    return static_cast<double>(dice.below(2 * most + 1)) - static_cast<double>(most);
  };
  for (int trial = 0; trial < 900; ++trial) {
    const auto size = static_cast<Eigen::Index>(2 + dice.below(3));
    const double unit = std::array{1.0, 0.1, 1.0 / 3, 1e6}.at(dice.below(4));
    Eigen::VectorXd point(size);
    lp::Polytope set;
    for (double& value : point) {
      value = unit * small(2);
      set.box.push_back({value - unit * std::abs(small(1)), value + unit * std::abs(small(2))});
    }
    for (std::size_t cuts = 1 + dice.below(4); cuts > 0; --cuts) {
      const Eigen::VectorXd normal = Eigen::VectorXd::NullaryExpr(size, [&] { return small(3); });
      set.cuts.push_back({normal, normal.dot(point)});
      if (dice.chance(0.6)) set.cuts.push_back({-normal, -normal.dot(point)});
    }
    CAPTURE(trial);
    const auto enclosed = lp::enclose(set);
    REQUIRE(enclosed);
    CHECK(!enclosed->empty());
    for (Eigen::Index i = 0; i < size; ++i) {
      const lp::Interval side = enclosed->box[static_cast<std::size_t>(i)];
      CHECK(std::abs(point(i) - side.center()) <= side.radius() + 1e-12 * unit);
    }
  }
}
