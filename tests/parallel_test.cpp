#include <thread>

#include <dodona/arrangement/cells.hpp>
#include <dodona/dd/cover.hpp>
#include <dodona/dd/layered.hpp>
#include <dodona/dd/lockstep.hpp>
#include <dodona/dd/maximize.hpp>
#include <dodona/dd/structural.hpp>

#include "support/problems.hpp"

using namespace dodona;
using namespace dodona::testing;

namespace {

arrangement::Arrangement random_planes(std::uint64_t seed, std::size_t count) {
  Dice dice(seed);
  std::vector<lp::HalfSpace> planes;
  while (planes.size() < count) {
    planes.push_back(
        {Eigen::Vector3d{dice.between(-1, 1), dice.between(-1, 1), dice.between(-1, 1)},
         dice.between(-0.3, 0.3)});
  }
  return {{{{-1, 1}, {-1, 1}, {-1, 1}}}, planes};
}

/// Takes long enough over its first answer that the structural builder calls in its other threads.
template <class F>
struct SlowToStart {
  F oracle;

  template <class State>
  bool feasible(State& state, dd::Decision decision) {
    if (decision.level == 0 && !decision.value)
      std::this_thread::sleep_for(std::chrono::milliseconds(20));
    return oracle.feasible(state, decision);
  }
  template <class State>
  bool accepts(State& state) {
    return oracle.accepts(state);
  }
  [[nodiscard]] SlowToStart fork() const { return {dd::fork(oracle)}; }
};

struct LargestEvenSum : EvenSums {
  [[nodiscard]] std::size_t gain(State /*sum*/, dd::Decision decision) const {
    return decision.value ? numbers[decision.variable] : 0;
  }
};

struct FailsLate {
  static bool feasible(std::size_t sum, dd::Decision /*decision*/) {
    if (sum == 90) throw std::runtime_error("from an oracle");
    return true;
  }
  static bool accepts(std::size_t /*sum*/) { return true; }
};

}  // namespace

TEST_CASE("Each builder gives the very same nodes on any number of threads") {
  Dice dice(3);
  const EvenSums problem{EvenSums::random(dice, 14).numbers, 35};
  const dd::Layers alone = dd::build(problem).layers();
  for (const std::size_t threads : {2U, 8U}) {
    const dd::BuildOptions options{.threads = threads};
    CHECK(dd::build_structural(problem, SlowToStart<EvenSums>{problem}, {}, options)
              .diagram.layers() == alone);
    CHECK(dd::build_layered(problem, problem, dd::NeverMerge{}, {}, options).diagram.layers() ==
          alone);
    CHECK(dd::build_layered(problem, problem, dd::Lockstep(problem, problem), {}, options)
              .diagram.layers() == alone);
  }
}

TEST_CASE("LP and MILP oracles give the same cells on any number of threads") {
  using arrangement::Equivalence;
  for (const Equivalence policy :
       {Equivalence::structural, Equivalence::lockstep, Equivalence::farkas, Equivalence::none}) {
    for (const lp::Backend backend : {lp::Backend::automatic, lp::Backend::clp}) {
      const auto planes = random_planes(1, policy == Equivalence::structural ? 22 : 7);
      const dd::Order order = dd::DefaultOrder{}(planes.variable_count());
      arrangement::Options options{
          .equivalence = policy, .backend = backend, .builder = arrangement::Builder::walk};
      const arrangement::Cells alone = arrangement::cells(planes, order, options);
      options.build.threads = 4;
      const arrangement::Cells together = arrangement::cells(planes, order, options);
      CHECK(together.diagram.layers() == alone.diagram.layers());
      CHECK(together.statistics.questions == alone.statistics.questions);
      CHECK(total(together.statistics.equivalence).pairs ==
            total(alone.statistics.equivalence).pairs);
    }
  }
}

TEST_CASE("Threads that share witnesses find the cells that one thread finds") {
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    const auto planes = random_planes(seed, 12 + 2 * seed);
    SlowToStart<arrangement::Feasibility> oracle{{lp::Oracle(planes.table())}};
    CHECK(dd::build_structural(planes, oracle, {}, {.threads = 4}).diagram.layers() ==
          arrangement::cells(planes).layers());
  }
}

TEST_CASE("Threads that share nogoods cover the cells that one thread walks") {
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    const auto planes = random_planes(seed, 20 + 6 * seed);
    const dd::Order order = dd::RandomOrder{seed}(planes.variable_count());
    const arrangement::Options walk{.builder = arrangement::Builder::walk};
    const arrangement::Options cover{.build = {.threads = 4},
                                     .builder = arrangement::Builder::cover};
    CHECK(arrangement::cells(planes, order, cover).diagram.layers() ==
          arrangement::cells(planes, order, walk).diagram.layers());
  }
}

TEST_CASE("Threads that share subproblems find the optimum") {
  const LargestEvenSum problem{{{3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41}, 101}};
  const auto found = dd::maximize(problem, {}, {.max_width = 2, .threads = 4});
  CHECK(found.value == 100U);  // 41 + 37 + 19 + 3.
  CHECK(found.subproblems > 4);
}

TEST_CASE("Limits and exceptions reach the caller from any thread") {
  const EvenSums problem{{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14}, 50};
  const dd::Built cut = dd::build_structural(problem, SlowToStart<EvenSums>{problem}, {},
                                             {.max_nodes = 60, .threads = 4});
  CHECK(cut.outcome == dd::Outcome::node_limit);
  CHECK(std::ranges::includes(problem.brute_force(), word_set(cut.diagram)));
  CHECK_THROWS_WITH(dd::build_structural(problem, SlowToStart<FailsLate>{}, {}, {.threads = 4}),
                    "from an oracle");
}
