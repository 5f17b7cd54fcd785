#include <numeric>

#include <dodona/dd/dd.hpp>
#include <dodona/dd/graph_order.hpp>

#include "support/problems.hpp"

using namespace dodona;
using namespace dodona::testing;

TEST_CASE("The named orderings are those that the paper describes") {
  CHECK(dd::MiddleFirst{}(5) == dd::Order({2, 1, 0, 3, 4}));
  CHECK(dd::MiddleFirst{}(6) == dd::Order({2, 1, 0, 3, 4, 5}));
  CHECK(dd::MiddleFirst{4}(6) == dd::Order({3, 2, 1, 0, 4, 5}));
  CHECK(dd::ReverseOrder{}(3) == dd::Order({2, 1, 0}));
  CHECK(dd::MiddleFirst{}(0).size() == 0);
  CHECK_SAYS(error_of([] { dd::Order({0, 0, 1}); }), "exactly once");
  CHECK_SAYS(error_of([] { dd::MiddleFirst{4}(3); }), "there are 3");
}

TEST_CASE("A random order depends on its seed alone") {
  // The standard fixes mt19937_64's first outputs for the seed 5489; these are their remainders.
  static_assert(14514284786278117030ULL % 4 == 2 && 4620546740167642908ULL % 3 == 0 &&
                13109570281517897720ULL % 2 == 0);
  CHECK(dd::RandomOrder{5489}(4) == dd::Order({1, 3, 0, 2}));
}

TEST_CASE("Reordering gives the diagram that the definition gives in the new order") {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const RandomFunction f(dice, seed % 8);
    const dd::Order order = dd::RandomOrder{seed}(f.size);
    const dd::Diagram moved = dd::reorder(f.diagram, order);
    CHECK(moved.order() == order);
    CHECK(word_set(moved) == f.table);
    CHECK(level_sizes(moved) == level_sizes(f.table, order));
  }
}

TEST_CASE(
    "The best order is the best of all permutations, and sifting lies between it and the start") {
  for (std::uint64_t seed = 0; seed < 24; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const RandomFunction f(dice, seed % 6);
    std::vector<std::size_t> permutation(f.size);
    std::iota(permutation.begin(), permutation.end(), 0);
    std::size_t fewest = SIZE_MAX;
    do {
      const auto sizes = level_sizes(f.table, dd::Order(permutation));
      fewest = std::min(fewest, std::accumulate(sizes.begin(), sizes.end(), std::size_t{2}));
    } while (std::next_permutation(permutation.begin(), permutation.end()));

    CHECK(dd::best_order(f.diagram).node_count() == fewest);
    CHECK(word_set(dd::best_order(f.diagram)) == f.table);
    CHECK(word_set(dd::sift(f.diagram)) == f.table);
    CHECK(dd::sift(f.diagram).node_count() <= f.diagram.node_count());
  }
  CHECK_SAYS(error_of([] { dd::best_order(dd::Diagram::all(dd::DefaultOrder{}(23))); }),
             "at most 22");
}

TEST_CASE("The best order for a BDD or a ZDD is the best of all permutations") {
  for (std::uint64_t seed = 0; seed < 36; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const RandomFunction f(dice, seed % 6);
    for (const dd::Rule rule : {dd::Rule::elimination, dd::Rule::zero_suppression}) {
      const auto size = [&](const dd::Diagram& one) {
        return dd::CompactDiagram(one, rule).node_count();
      };
      std::vector<std::size_t> permutation(f.size);
      std::iota(permutation.begin(), permutation.end(), 0);
      std::size_t fewest = SIZE_MAX;
      do {
        fewest = std::min(fewest, size(dd::reorder(f.diagram, dd::Order(permutation))));
      } while (std::next_permutation(permutation.begin(), permutation.end()));
      CHECK(size(dd::best_order(f.diagram, rule)) == fewest);
      CHECK(size(dd::sift(f.diagram, rule)) <= size(f.diagram));
      CHECK(word_set(dd::sift(f.diagram, rule)) == f.table);
    }
  }
}

TEST_CASE("Sifting and the banded order bring together the pairs of a sum of products") {
  for (const std::size_t n : {3U, 8U, 12U}) {
    const dd::Order apart = dd::DefaultOrder{}(2 * n);
    dd::Diagram sum = dd::Diagram::none(apart);
    dd::Diagram equal = dd::Diagram::all(apart);
    dd::BandedOrder banded;
    for (dd::Variable x; x < n; ++x) {
      const dd::Variable y{n + x};
      sum = sum | (dd::Diagram::literal(apart, x) & dd::Diagram::literal(apart, y));
      equal = equal & dd::combine(dd::Diagram::literal(apart, x), dd::Diagram::literal(apart, y),
                                  std::equal_to{});
      banded.scopes.push_back({x, y});
    }
    // Bryant's sizes: 2n + 2 for the sum, and 3n + 2 for the comparison.
    const dd::Rule bdd = dd::Rule::elimination;
    CHECK(dd::CompactDiagram(dd::sift(sum, bdd), bdd).node_count() == 2 * n + 2);
    CHECK(dd::CompactDiagram(dd::sift(equal, bdd), bdd).node_count() == 3 * n + 2);
    CHECK(dd::sift(sum).node_count() == 5 * n - 1);
    CHECK(dd::sift(equal).node_count() == 3 * n + 2);
    CHECK(dd::reorder(sum, banded).node_count() == 5 * n - 1);
  }
}

TEST_CASE("A search for an order keeps within its limits") {
  std::vector<dd::Clause> pairs;
  for (std::size_t x = 0; x < 10; x += 2)
    pairs.push_back({{dd::Variable{x}}, {dd::Variable{x + 1}}});
  // Two nodes for each second variable and one for each first. Any other pairing takes more.
  const dd::Diagram best = dd::satisfying(dd::DefaultOrder{}(10), pairs);
  REQUIRE(best.node_count() == 17);
  const std::stop_source stopped;
  stopped.request_stop();
  for (const dd::Limits& limits : {dd::Limits{17}, dd::Limits{.stop = stopped.get_token()}}) {
    CHECK_THROWS_AS(dd::sift(best, limits), dd::LimitReached);
    CHECK_THROWS_AS(dd::best_order(best, limits, dd::Rule::elimination), dd::LimitReached);
  }
  CHECK(dd::sift(best, dd::Limits{1000}).node_count() == 17);
  CHECK(dd::best_order(best, dd::Limits{1000}).node_count() == 17);
}

TEST_CASE("Orders are compared for any problem") {
  const EvenSums problem{{5, 1, 4, 2, 7, 3}, 11};
  const dd::OrderComparison compared = dd::compare_orders(problem, {1, 2});
  REQUIRE(compared.trials.size() == 7);
  std::vector<std::size_t> nodes;
  for (const dd::OrderTrial& trial : compared.trials) {
    const auto sizes = level_sizes(problem.brute_force(), trial.order);
    CHECK(trial.nodes ==
          nodes.emplace_back(std::accumulate(sizes.begin(), sizes.end(), std::size_t{2})));
  }
  const auto [least, most] = std::ranges::minmax(nodes);
  CHECK(nodes.back() == least);
  CHECK(compared.sigma_all.reduced ==
        Approx(100.0 * static_cast<double>(most - least) / static_cast<double>(most)));
  CHECK(dd::compare_orders(problem, {}, {.max_nodes = 5}).trials.empty());
}
