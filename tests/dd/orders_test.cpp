#include <numeric>

#include <dodona/dd/dd.hpp>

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
