#include <dodona/dd/dd.hpp>

#include "support/problems.hpp"

using namespace dodona;
using namespace dodona::testing;

namespace {

struct Liar {
  static bool isomorphic(std::size_t /*a*/, std::size_t /*b*/, dd::Remaining /*remaining*/) {
    return true;
  }
};

struct Doubter {
  static bool isomorphic(std::size_t /*a*/, std::size_t /*b*/, dd::Remaining /*remaining*/) {
    return false;
  }
};

static_assert(dd::Problem<EvenSums>);
static_assert(dd::PairwiseEquivalence<Liar, std::size_t> &&
              !dd::KeyedEquivalence<Liar, std::size_t>);
static_assert(!dd::NodeState<Liar> && !dd::Feasibility<Liar, std::size_t> && !dd::Ordering<Liar>);

}  // namespace

TEST_CASE("Every builder gives the words and the level sizes of brute force") {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const EvenSums problem = EvenSums::random(dice, seed % 9);
    const dd::Order order = dd::RandomOrder{seed}(problem.variable_count());
    const WordSet expected = problem.brute_force();
    for (const dd::Built& built :
         {dd::build_structural(problem, problem, order),
          dd::build_layered(problem, problem, dd::EqualStates{}, order),
          dd::build_layered(problem, problem, dd::Lockstep(problem, problem), order),
          dd::build_layered(problem, problem, Doubter{}, order)}) {
      CHECK(built.complete());
      CHECK(word_set(built.diagram) == expected);
      CHECK(level_sizes(built.diagram) == level_sizes(expected, order));
    }
    const dd::Diagram tree = dd::build_layered(problem, problem, dd::NeverMerge{}, order,
                                               {.final_pass = dd::Reduction::none})
                                 .diagram;
    CHECK(level_sizes(tree) == level_sizes(expected, order, false));
    CHECK(dd::unreduced_size(tree.reduced()).nodes == tree.node_count());
    CHECK(dd::unreduced_size(tree.reduced()).width == tree.width());
  }
}

TEST_CASE("An audit keeps a lying policy's merges out of the diagram") {
  const EvenSums problem{{1, 2, 3, 4, 5, 6}, 10};
  CHECK(word_set(dd::build_layered(problem, problem, Liar{}).diagram) != problem.brute_force());

  dd::Audited audited(Liar{}, dd::Lockstep(problem, problem));
  CHECK(word_set(dd::build_layered(problem, problem, audited).diagram) == problem.brute_force());
  CHECK(audited.overturned() > 0);
}

TEST_CASE("The wrapper counts pairs and merges by level, apart from the final pass") {
  const EvenSums free{{0, 0, 0}, 0};
  dd::Measured doubter(Doubter{});
  const dd::Built unmerged = dd::build_layered(free, free, doubter);
  REQUIRE(doubter.levels().size() == 3);
  CHECK(doubter.levels()[1].pairs == 1);  // Of 2 nodes.
  CHECK(doubter.levels()[2].pairs == 6);  // Of 4 nodes.
  CHECK(unmerged.policy_merges == 0);
  CHECK(unmerged.final_pass_merges == 4);

  dd::Measured eager(Liar{});
  const dd::Built merged = dd::build_layered(free, free, eager);
  CHECK(eager.levels()[2].merges == 1);
  CHECK(merged.policy_merges == 2);
  CHECK(merged.final_pass_merges == 0);
}

TEST_CASE("A diagram of 100,000 levels needs no deep recursion") {
  const EvenSums zeros_only{std::vector<std::size_t>(100'000, 2), 0};
  const dd::Diagram deep = dd::build_structural(zeros_only, zeros_only).diagram;
  CHECK(deep.node_count() == 100'002);
  CHECK(deep == dd::build(zeros_only));
  CHECK(word_set(deep & deep) == WordSet{std::string(100'000, '0')});
  CHECK(dd::count(dd::exists(deep, {dd::Variable{7}})) == 2);
  const dd::Order order = dd::DefaultOrder{}(100'000);
  CHECK(dd::Lockstep(zeros_only, zeros_only).isomorphic(0, 0, {dd::Level{0}, order.variables()}));
}

TEST_CASE("A build that meets a limit says so, and keeps only real words") {
  const EvenSums problem{{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12}, 40};
  const WordSet all = problem.brute_force();

  const dd::Built small = dd::build_structural(problem, problem, {}, {.max_nodes = 30});
  CHECK(small.outcome == dd::Outcome::node_limit);
  CHECK(!small.diagram.empty());
  CHECK(std::ranges::includes(all, word_set(small.diagram)));
  CHECK(dd::build_layered(problem, problem, dd::EqualStates{}, {}, {.max_nodes = 30}).outcome ==
        dd::Outcome::node_limit);
  CHECK(dd::build_structural(problem, problem, {}, {.max_nodes = dd::build(problem).node_count()})
            .complete());

  const std::stop_source stop;
  const dd::Built stopped = dd::build_structural(
      problem, problem, {}, {.stop = stop.get_token(), .progress = [&](const dd::Progress& now) {
                               CHECK(now.questions > 0);
                               stop.request_stop();
                             }});
  CHECK(stopped.outcome == dd::Outcome::stopped);
  CHECK(std::ranges::includes(all, word_set(stopped.diagram)));
  CHECK(dd::count(stopped.diagram) < all.size());
}

TEST_CASE("A diagram refuses an edge to a node that does not exist") {
  CHECK_THROWS_AS(
      dd::Diagram(dd::DefaultOrder{}(1), {{dd::Node{dd::NodeId{1}, dd::no_node}}}, dd::NodeId{0}),
      std::invalid_argument);
}

TEST_CASE("A walk that is too deep to keep its states makes them again") {
  // The words with at most one 1, or with two of which the first is at position 3.
  struct OneAtMost {
    using State = std::vector<std::size_t>;
    static std::size_t variable_count() { return 900; }
    static State root() { return {}; }
    static void assign(State& ones, dd::Decision decision) {
      if (decision.value) ones.push_back(decision.variable);
    }
    static bool feasible(const State& ones, dd::Decision /*decision*/) {
      return ones.size() < 2 || (ones.size() == 2 && ones[0] == 3);
    }
  } problem;
  for (const std::size_t threads : {1U, 2U})
    CHECK(dd::count(dd::build_structural(problem, problem, dd::DefaultOrder{}, {.threads = threads})
                        .diagram) == 1 + 900 + 896);
}
