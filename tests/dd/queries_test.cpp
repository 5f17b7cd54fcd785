#include <dodona/dd/dd.hpp>

#include "support/problems.hpp"

using namespace dodona;
using namespace dodona::testing;

TEST_CASE("Counts, marginals and ranks agree with truth tables") {
  for (std::uint64_t seed = 0; seed < 80; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const RandomFunction f(dice, seed % 7);
    std::vector<dd::Count> by_ones(f.size + 1);
    std::vector<dd::Count> with_one(f.size);
    for (const std::string& bits : f.table) {
      ++by_ones[static_cast<std::size_t>(std::ranges::count(bits, '1'))];
      for (std::size_t i = 0; i < f.size; ++i) with_one[i] += bits[i] - '0';
    }
    CHECK(dd::count(f.diagram) == f.table.size());
    CHECK(dd::count_by_ones(f.diagram) == by_ones);
    CHECK(dd::marginals(f.diagram) == with_one);

    const dd::Sampler sampler(dd::reorder(f.diagram, dd::DefaultOrder{}));
    std::size_t rank = 0;
    for (const std::string& bits : f.table) CHECK(sampler.nth(rank++).str() == bits);
    CHECK_THROWS_AS(sampler.nth(rank), std::out_of_range);
    const std::string last = f.table.empty() ? std::string(f.size, '0') : *f.table.begin();
    CHECK(word_set(dd::words_up_to(dd::DefaultOrder{}(f.size), dd::Word(last))) ==
          all_words(f.size, [&](const std::string& bits) { return bits <= last; }));
  }
}

TEST_CASE("Counts are exact beyond 64 bits") {
  CHECK(dd::count(dd::Diagram::all(dd::DefaultOrder{}(100))).str() ==
        "1267650600228229401496703205376");
  for (const unsigned size : {127U, 128U, 300U}) {
    CHECK(dd::count(dd::Diagram::all(dd::DefaultOrder{}(size))) == pow(dd::Count{2}, size));
  }
  CHECK(dd::count_by_ones(dd::Diagram::all(dd::DefaultOrder{}(100)))[50].str() ==
        "100891344545564193334812497256");
}

TEST_CASE("Samples are uniform over words, not over edges") {
  const WordSet lopsided{"000", "100", "101", "110", "111"};
  const dd::Sampler sampler(dd::from_words(
      dd::DefaultOrder{}(3), std::vector<dd::Word>(lopsided.begin(), lopsided.end())));
  std::map<std::string, double> drawn;
  for (std::uint64_t seed = 0; seed < 5000; ++seed) ++drawn[sampler.sample(seed).str()];
  double chi_squared = 0;
  for (const std::string& bits : lopsided)
    chi_squared += (drawn[bits] - 1000) * (drawn[bits] - 1000) / 1000;
  CHECK(drawn.size() == 5);
  CHECK(chi_squared < 18.47);  // The 99.9th percentile at 4 degrees of freedom.
  CHECK_THROWS_AS(dd::Sampler(dd::Diagram()).sample(1), std::out_of_range);
}

TEST_CASE("The best k words are those that sorting the truth table gives") {
  for (std::uint64_t seed = 0; seed < 80; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const RandomFunction f(dice, seed % 7);
    std::vector<int> weights;
    while (weights.size() < f.size) weights.push_back(static_cast<int>(dice.below(11)) - 5);
    const auto weight_of = [&](const std::string& bits) {
      int sum = 0;
      for (std::size_t i = 0; i < f.size; ++i) sum += bits[i] == '1' ? weights[i] : 0;
      return sum;
    };
    std::vector<int> sorted(f.table.size());
    std::ranges::transform(f.table, sorted.begin(), weight_of);
    std::ranges::sort(sorted);

    std::vector<int> found;
    WordSet seen;
    for (const auto& [word, weight] : dd::lightest(f.diagram, weights, 1000)) {
      CHECK(weight == weight_of(word.str()));
      found.push_back(weight);
      seen.insert(word.str());
    }
    CHECK(found == sorted);
    CHECK(seen == f.table);
    CHECK(dd::heaviest(f.diagram, weights, 3).size() == std::min<std::size_t>(3, sorted.size()));
    REQUIRE(dd::maximum(f.diagram, weights).has_value() == !sorted.empty());
    if (sorted.empty()) continue;
    CHECK(dd::minimum(f.diagram, weights)->weight == sorted.front());
    CHECK(dd::maximum(f.diagram, weights)->weight == sorted.back());
  }
}

TEST_CASE(
    "Elimination and zero-suppression keep the words and have the sizes of their definitions") {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const RandomFunction f(dice, seed % 6);
    // A subfunction has a node unless the rule drops it.
    std::size_t tested = 2;
    std::size_t unsuppressed = 2;
    for (std::size_t level = 0; level < f.size; ++level) {
      std::map<std::string, std::array<WordSet, 2>> cofactors;
      for (const std::string& bits : f.table)
        cofactors[bits.substr(0, level)]
            .at(bits[level] == '1' ? 1 : 0)
            .insert(bits.substr(level + 1));
      std::set<std::array<WordSet, 2>> distinct;
      for (const auto& entry : cofactors) distinct.insert(entry.second);
      for (const auto& [low, high] : distinct) {
        tested += low != high ? 1U : 0U;
        unsuppressed += high.empty() ? 0U : 1U;
      }
    }
    for (const dd::Rule rule : {dd::Rule::elimination, dd::Rule::zero_suppression}) {
      const dd::CompactDiagram compact(dd::reorder(f.diagram, dd::DefaultOrder{}), rule);
      CHECK(compact.node_count() == (rule == dd::Rule::elimination ? tested : unsuppressed));
      CHECK(all_words(f.size, [&](const std::string& bits) {
              return compact.contains(dd::Word(bits));
            }) == f.table);
    }
  }
}

TEST_CASE("A sampler on machine integers draws the same words, and refuses what it cannot count") {
  const auto all = [](std::size_t size) { return dd::Diagram::all(dd::DefaultOrder{}(size)); };
  const dd::Diagram most = all(64) - dd::matching(all(64), std::string(64, '0'));
  const dd::BasicSampler<std::uint64_t> sampler(most);
  CHECK(sampler.size() == UINT64_MAX);
  CHECK(sampler.nth(4) == dd::Word(std::string(61, '0') + "101"));
  for (std::uint64_t seed = 0; seed < 10; ++seed)
    CHECK(sampler.sample(seed) == dd::Sampler(most).sample(seed));
  CHECK_THROWS_AS(dd::BasicSampler<std::uint64_t>(all(64)), std::overflow_error);
}
