#include <dodona/dd/dd.hpp>

#include "support/problems.hpp"

using namespace dodona;
using namespace dodona::testing;

namespace {

/// No two neighbours in a row are both 1.
struct Spaced {
  std::size_t size;

  [[nodiscard]] std::size_t variable_count() const { return size; }
  [[nodiscard]] std::optional<dd::Cube> refute(const dd::Cube& cube,
                                               const dd::Word& /*word*/) const {
    for (dd::Variable left; left.next() < size; ++left) {
      if (!cube.allows(left, true) || !cube.allows(left.next(), true)) continue;
      return dd::Cube(std::string(size, '?').replace(left, 2, "11"));
    }
    return std::nullopt;
  }
};

static_assert(dd::CubeOracle<Spaced> && !dd::CubeOracle<EvenSums>);

WordSet words_avoiding(std::size_t size, const std::vector<dd::Cube>& cubes) {
  return all_words(size, [&](const std::string& bits) {
    return std::ranges::none_of(
        cubes, [&](const dd::Cube& cube) { return cube.contains(dd::Word(bits)); });
  });
}

}  // namespace

TEST_CASE("A cover has the words and the level sizes of brute force, in any order") {
  for (std::uint64_t seed = 0; seed < 80; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const RandomFunction function(dice, seed % 8);
    const dd::Order& order = function.diagram.order();
    const dd::Covered covered = dd::build_cover(TableOracle{function.size, function.table}, order);
    CHECK(covered.complete());
    CHECK(word_set(covered.diagram) == function.table);
    CHECK(level_sizes(covered.diagram) == level_sizes(function.table, order));
    CHECK(covered.upper_bound == covered.diagram);
    CHECK(word_set(dd::from_cubes(order, covered.cubes)) == function.table);
    CHECK(words_avoiding(function.size, covered.nogoods) == function.table);
  }
}

TEST_CASE("A cover that is cut short lies between its two bounds") {
  const Spaced problem{24};
  const dd::Order order = dd::RandomOrder{5}(problem.size);
  const dd::Covered whole = dd::build_cover(problem, order);
  REQUIRE(dd::count(whole.diagram) == 121'393);  // The 26th Fibonacci number.
  CHECK(whole.cubes.size() < 5'000);

  dd::CoverOptions few_nodes;
  few_nodes.max_nodes = 40;
  dd::CoverOptions few_questions;
  few_questions.budget = [](const dd::Count& /*words*/) { return 30.0; };
  for (const dd::CoverOptions& options : {few_nodes, few_questions}) {
    const dd::Covered cut = dd::build_cover(problem, order, options);
    CHECK(!cut.complete());
    CHECK(!cut.diagram.empty());
    CHECK(cut.diagram.node_count() <= options.max_nodes);
    CHECK((cut.diagram - whole.diagram).empty());
    CHECK((whole.diagram - cut.upper_bound).empty());
    CHECK(dd::count(cut.upper_bound) < 1 << 24);
  }
  few_questions.bound_past_budget = false;
  CHECK(dd::count(dd::build_cover(problem, order, few_questions).upper_bound) == 1 << 24);
}

TEST_CASE(
    "An oracle that throws Stopped ends each builder, and is taken neither for a yes nor a no") {
  /// Spaced, until its patience runs out.
  struct Impatient : Spaced {
    using State = int;  // How many ones end the prefix.
    int patience;

    void tire() {
      if (patience-- == 0) throw Stopped{};
    }
    std::optional<dd::Cube> refute(const dd::Cube& cube, const dd::Word& word) {
      tire();
      return Spaced::refute(cube, word);
    }
    static State root() { return 0; }
    static void assign(State& ones, dd::Decision decision) { ones = decision.value ? ones + 1 : 0; }
    bool feasible(State ones, dd::Decision /*decision*/) {
      tire();
      return ones < 2;
    }
  };
  const dd::Diagram whole = dd::build_cover(Spaced{8}).diagram;
  REQUIRE(dd::count(whole) == 55);
  for (int patience = 0; patience < 12; ++patience) {
    CAPTURE(patience);
    const Impatient problem{{8}, patience};
    const dd::Covered covered = dd::build_cover(Impatient(problem));
    CHECK((whole - covered.upper_bound).empty());
    const auto check_stopped = [&](const dd::Built& built) {
      CHECK(built.outcome == dd::Outcome::stopped);
      CHECK((built.diagram - whole).empty());
      CHECK(dd::count_at_most(built) >= 55);
    };
    check_stopped(covered);
    check_stopped(dd::build_structural(problem, Impatient(problem)));
    check_stopped(dd::build_layered(problem, Impatient(problem), dd::EqualStates{}));
  }
}

TEST_CASE("Several batches of nogoods leave what brute force leaves") {
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    CAPTURE(seed);
    std::mt19937_64 random(seed);
    constexpr std::size_t size = 9;
    std::vector<dd::Cube> nogoods(60 + 8 * seed, dd::Cube(size));
    for (dd::Cube& nogood : nogoods) {
      while (nogood.fixed_count() < 6) nogood.fix(dd::Variable{random() % size}, random() % 2 == 0);
    }
    const dd::Diagram all = dd::Diagram::all(dd::RandomOrder{seed}(size));
    CHECK(word_set(dd::avoiding(all, nogoods)) == words_avoiding(size, nogoods));
  }
}

TEST_CASE("Rules exclude exactly what is no word, and neither a bit nor a rule can be dropped") {
  for (std::uint64_t seed = 0; seed < 120; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const RandomFunction function(dice, seed % 7);
    const std::vector<dd::Cube> rules = dd::rules(function.diagram).value();
    CHECK(words_avoiding(function.size, rules) == function.table);
    CHECK(dd::avoiding(dd::Diagram::all(function.diagram.order()), rules) == function.diagram);
    CHECK(std::ranges::is_sorted(rules, {}, &dd::Cube::fixed_count));
    for (std::size_t i = 0; i < rules.size(); ++i) {
      std::vector<dd::Cube> others = rules;
      others.erase(others.begin() + static_cast<std::ptrdiff_t>(i));
      CHECK(words_avoiding(function.size, others) != function.table);
      for (dd::Variable variable; variable < function.size; ++variable) {
        dd::Cube shorter = rules[i];
        shorter.release(variable);
        CHECK((shorter == rules[i] || std::ranges::any_of(function.table, [&](const auto& bits) {
                 return shorter.contains(dd::Word(bits));
               })));
      }
    }
  }
}

TEST_CASE("Rules give up at a limit, and a pattern of the wrong length is refused") {
  const dd::Diagram spaced = dd::build_cover(Spaced{12}).diagram;
  CHECK(dd::rules(spaced).value().size() == 11);
  CHECK(!dd::rules(spaced, 10));
  const std::stop_source source;
  source.request_stop();
  CHECK(!dd::rules(spaced, 100, source.get_token()));
  CHECK_SAYS(error_of([&] { dd::avoiding(spaced, {dd::Cube("1?")}); }), "each of the 12 variables");
}
