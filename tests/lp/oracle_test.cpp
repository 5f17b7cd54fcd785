#include <dodona/core/stopped.hpp>
#include <dodona/lp/conjunction.hpp>
#include <dodona/lp/oracle.hpp>

#include "support/reference.hpp"

using namespace dodona;
using namespace dodona::testing;

namespace {

lp::Condition at_most(lp::Conditions& table, const Eigen::VectorXd& normal, double bound,
                      lp::Boundary boundary = lp::Boundary::open_to_doubt) {
  return table.at_most_zero({{normal.begin(), normal.end()}, 0, -bound}, 1e-6, boundary);
}

}  // namespace

TEST_CASE("Incremental answers agree with a fresh LP, and their evidence checks") {
  const lp::Backend backend = GENERATE(lp::Backend::automatic, lp::Backend::clp);
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const std::size_t dimension = 1 + dice.below(12);
    lp::Conditions table;
    lp::Oracle oracle(table, backend);
    std::vector<lp::Lemma> proof;
    oracle.record(proof);
    lp::Region region;
    std::vector<lp::HalfSpace> rows;
    for (int question = 0; question < 30; ++question) {
      rows.push_back({random_matrix(dice, dimension, 1), dice.between(-0.6, 0.3)});
      lp::Region child = region;
      child.add(table, at_most(table, rows.back().normal, rows.back().bound));
      const bool feasible = oracle.settle(child);
      REQUIRE(feasible == (largest_slack(std::vector<lp::Interval>(dimension, {-1, 1}), rows) > 0));
      if (feasible) region = child;
      if (!feasible) rows.pop_back();
      Eigen::VectorXd point = Eigen::VectorXd::Zero(static_cast<Eigen::Index>(dimension));
      std::ranges::copy(region.witness(), point.begin());
      CHECK(std::ranges::all_of(
          rows, [&](const lp::HalfSpace& row) { return row.normal.dot(point) <= row.bound; }));
    }
    std::vector<double> scratch;
    for (const lp::Lemma& lemma : proof)
      CHECK(lp::refutes(table, lemma.members, lemma.ray, scratch));
    CHECK(oracle.work().borderline == 0);
    CHECK((backend == lp::Backend::clp ? oracle.work().by_screen : oracle.work().by_clp) == 0);
  }
}

TEST_CASE("A witness and a certificate each spare an LP") {
  lp::Conditions table;
  const lp::Condition low = at_most(table, Eigen::Vector2d(1, 1), -1);
  const lp::Condition high = at_most(table, Eigen::Vector2d(-1, -0.9), -1);
  const lp::Condition loose = at_most(table, Eigen::Vector2d(1, 1), 1);
  lp::Oracle oracle(table);
  lp::Region region;
  region.add(table, low);
  REQUIRE(oracle.settle(region));
  region.add(table, loose);
  CHECK(oracle.settle(region));
  CHECK(!oracle.satisfiable(std::array{low, high}));
  CHECK(!oracle.satisfiable(std::array{loose, low, high}));
  CHECK(oracle.work().lp_solves() == 2);
  CHECK(oracle.work().by_witness == 1);
  CHECK(oracle.work().by_certificate == 1);
}

TEST_CASE("Sets that only touch count as feasible, and as borderline unless their rows are firm") {
  for (const lp::Boundary boundary : {lp::Boundary::open_to_doubt, lp::Boundary::firm}) {
    lp::Conditions table;
    const std::array touching{at_most(table, Eigen::Vector2d(1, 2), 0.3, boundary),
                              at_most(table, Eigen::Vector2d(-1, -2), -0.3, boundary)};
    lp::Oracle oracle(table);
    CHECK(oracle.satisfiable(touching));
    CHECK(oracle.work().borderline == (boundary == lp::Boundary::firm ? 0U : 1U));
    CHECK(!oracle.satisfiable(
        std::array{touching[0], at_most(table, Eigen::Vector2d(-1, -2), -0.3 - 1e-7, boundary)}));
  }
}

TEST_CASE("A ray is refused unless it is sound") {
  lp::Conditions table;
  const std::array rows{at_most(table, Eigen::Vector2d(1, 1), -0.1),
                        at_most(table, Eigen::Vector2d(-1, -1), -0.1)};
  std::vector<double> scratch;
  CHECK(lp::refutes(table, rows, std::array{1.0, 1.0}, scratch));
  for (const auto& ray : {std::array{1.0, 0.5}, {-1.0, -1.0}, {0.0, 0.0}, {1.0, std::nan("")}})
    CHECK(!lp::refutes(table, rows, ray, scratch));
}

TEST_CASE("A region with disjunctions is feasible exactly if one of its convex pieces is") {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    lp::Conditions table;
    std::vector<lp::HalfSpace> halves;
    std::vector<lp::Condition> clauses;
    constexpr std::size_t count = 5;
    while (clauses.size() < count) {
      std::vector<lp::Condition> options;
      while (options.size() < 2) {
        halves.push_back({random_matrix(dice, 2, 1), dice.between(-0.6, 0)});
        options.push_back(at_most(table, halves.back().normal, halves.back().bound));
      }
      clauses.push_back(table.any(options));
    }
    const WordSet pieces = all_words(count, [&](const std::string& choice) {
      std::vector<lp::HalfSpace> rows;
      for (std::size_t i = 0; i < count; ++i)
        rows.push_back(halves[2 * i + (choice[i] == '1' ? 1 : 0)]);
      return largest_slack({{-1, 1}, {-1, 1}}, rows) > 0;
    });
    CHECK(lp::Oracle(table).satisfiable(clauses) == !pieces.empty());
  }
}

TEST_CASE("A stopped oracle gives no answer that needs an LP") {
  lp::Conditions table;
  const auto beyond = [&](double sign) { return at_most(table, Eigen::Vector2d(sign, 0), -0.5); };
  const std::vector narrow{!beyond(1), !beyond(-1)};
  std::vector outside = narrow;
  outside.push_back(table.any({beyond(1), beyond(-1)}));
  CHECK(!lp::Oracle(table).satisfiable(outside));

  const std::stop_source source;
  source.request_stop();
  lp::Oracle oracle = lp::Oracle(table, lp::Backend::automatic, source.get_token()).fork();
  CHECK_THROWS_AS(oracle.satisfiable(outside), Stopped);
  CHECK(oracle.satisfiable(narrow));  // The centre is a witness.
}

TEST_CASE("Equal sets get equal conjunctions") {
  lp::Conditions table;
  const lp::Condition wide = at_most(table, Eigen::Vector3d(1, 1, 0), 1);
  const lp::Condition tight = at_most(table, Eigen::Vector3d(3, 3, 0), 0);
  const lp::Condition late = at_most(table, Eigen::Vector3d(0, 0, 1), 0);
  CHECK(at_most(table, Eigen::Vector3d(0.1, 0.1, 0), 0.1) == wide);
  const lp::Conjunction none;
  CHECK(none.with(table, wide).with(table, tight) == none.with(table, tight));

  lp::Conjunction both = none.with(table, tight).with(table, late);
  std::vector alternatives{both, none.with(table, wide)};
  lp::drop_subsumed(table, alternatives);
  CHECK(alternatives == std::vector{none.with(table, wide)});
  both.forget_before(table, 2);
  CHECK(both == none.with(table, late));
}
