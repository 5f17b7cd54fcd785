#include <dodona/lp/cubes.hpp>
#include <dodona/lp/detail/tableau.hpp>
#include <dodona/lp/oracle.hpp>

#include "support/reference.hpp"

using namespace dodona;
using namespace dodona::testing;
using lp::detail::Tableau;

TEST_CASE("The screen reaches the optimum that Clp finds") {
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const std::size_t width = 1 + dice.below(seed % 4 == 0 ? 200 : 40);
    const Eigen::VectorXd costs = random_matrix(dice, width, 1);
    std::vector<lp::HalfSpace> rows(1 + dice.below(12));
    for (auto& row : rows) row = {random_matrix(dice, width, 1), dice.between(0, 0.3)};

    Tableau tableau;
    tableau.reset({costs.data(), width});
    Tableau::Workspace space;
    space.pivots_left = 1000;
    const auto point = [&] {
      return Eigen::Map<const Eigen::VectorXd>(tableau.point().data(), costs.size());
    };
    const auto violated = [&](const lp::HalfSpace& row) {
      return row.normal.dot(point()) > row.bound + 1e-9;
    };
    for (auto row = std::ranges::find_if(rows, violated); row != rows.end();
         row = std::ranges::find_if(rows, violated)) {
      REQUIRE(tableau.enforce({{{row->normal.data(), width}}, row->bound}, space) ==
              Tableau::Status::satisfied);
    }
    CHECK(point().cwiseAbs().maxCoeff() <= 1);
    rows.push_back({costs, costs.dot(point()) - 1e-5});
    CHECK(largest_slack(std::vector<lp::Interval>(width, {-1, 1}), rows) < 0);
  }
}

TEST_CASE("The screen gives up when its pivots are spent") {
  Tableau tableau;
  tableau.reset(std::array{-1.0, -1.0});
  Tableau::Workspace space;
  const std::array normal{0.5, 0.5};
  CHECK(tableau.enforce({{normal}, 0}, space) == Tableau::Status::gave_up);
}

TEST_CASE("What the screen cannot hold goes to Clp") {
  // Each pair of columns has its own tight row, which makes more than the screen keeps. The columns
  // before them make a cube's LP too wide for a dense tableau.
  lp::Conditions table;
  std::vector<lp::Condition> rows;
  for (std::size_t pair = 0; pair < 400; ++pair)
    rows.push_back(
        table.at_most_zero({{1, 1}, 10'000 + 2 * pair, 1.5}, 1e-6, lp::Boundary::open_to_doubt));
  lp::Oracle oracle(table);
  CHECK(oracle.satisfiable(rows));
  CHECK(oracle.work().by_clp == 1);
  CHECK(oracle.work().borderline == 0);

  const lp::Condition apart = table.at_most_zero({{1}, 0, 0}, 1e-6, lp::Boundary::open_to_doubt);
  lp::CubeOracle cubes(table, rows, {apart});
  std::string pattern = "?";
  CHECK(!cubes.refute(pattern, "0"));
  CHECK(pattern == "?");
  CHECK(cubes.work().by_clp == 1);
  CHECK(cubes.work().by_screen == 0);
}
