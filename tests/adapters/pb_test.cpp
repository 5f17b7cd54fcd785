#include <dodona/dd/count.hpp>
#include <dodona/pb/pb.hpp>

#include "support/testing.hpp"

using namespace dodona;
using namespace dodona::testing;

namespace {

dd::Count queens(std::size_t n) {
  std::vector<pb::Constraint> rules(6 * n, pb::at_most(std::vector<std::int64_t>(n * n), 1));
  for (std::size_t row = 0; row < n; ++row) {
    rules[row].low = 1;
    for (std::size_t column = 0; column < n; ++column) {
      for (const std::size_t line : {row, n + column, 2 * n + row + column, 5 * n + row - column})
        rules[line].coefficients[row * n + column] = 1;
    }
  }
  return dd::count(pb::solutions(rules));
}

}  // namespace

TEST_CASE("There are 92 ways to place 8 queens, and 724 for 10") {
  CHECK(queens(8) == 92);
  CHECK(queens(10) == 724);
}

TEST_CASE("Random 0/1 constraints have the solutions that brute force finds") {
  for (std::uint64_t seed = 0; seed < 80; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const std::size_t size = seed % 8;
    const auto small = [&] { return static_cast<std::int64_t>(dice.below(11)) - 5; };
    std::vector<pb::Constraint> rules(seed % 10 == 9 ? 70 : dice.below(4));
    for (pb::Constraint& rule : rules) {
      rule.coefficients.resize(size);
      std::ranges::generate(rule.coefficients, small);
      rule.low = small() - std::ssize(rules) / 4 - 2;
      if (dice.chance(0.5)) rule.high = -rule.low + small();
    }
    CHECK(word_set(pb::solutions(rules, dd::RandomOrder{seed}(size)).diagram) ==
          all_words(size, [&](const std::string& bits) {
            return std::ranges::all_of(rules, [&](const pb::Constraint& rule) {
              std::int64_t sum = 0;
              for (std::size_t i = 0; i < size; ++i)
                sum += bits[i] == '1' ? rule.coefficients[i] : 0;
              return rule.low <= sum && sum <= rule.high;
            });
          }));
  }
  CHECK_SAYS(error_of([] {
               pb::solutions({pb::at_least({INT64_MAX, 1}, 0)});
             }),
             "constraint 1: its coefficients add up");
}
