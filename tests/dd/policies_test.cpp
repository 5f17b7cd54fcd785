#include <map>
#include <optional>
#include <set>
#include <unordered_set>

#include <dodona/dd/dd.hpp>

#include "support/problems.hpp"

using namespace dodona;
using namespace dodona::testing;

namespace {

/// At most two of six, with the count kept in any way.
template <class Kept, auto add, auto size>
struct AtMostTwo {
  using State = Kept;

  static std::size_t variable_count() { return 6; }
  static State root() { return {}; }
  static void assign(State& state, dd::Decision decision) {
    if (decision.value) add(state);
  }
  static bool feasible(const State& state, dd::Decision /*decision*/) { return size(state) <= 2; }
};

template <class Kept, auto add, auto size>
void check_as_state() {
  const AtMostTwo<Kept, add, size> problem;
  const dd::Built built = dd::build_layered(problem, problem, dd::EqualStates{});
  CHECK(dd::count(built.diagram) == 1 + 6 + 15);
  CHECK(built.policy_merges == 1 + 2 + 2 + 2);  // On levels 2 to 5.
}

struct Shelves {
  std::set<std::size_t> items;
  std::optional<double> note;
  std::map<int, std::vector<bool>> labels;
};

struct Returning {
  using State = int;

  static std::size_t variable_count() { return 6; }
  static State root() { return 0; }
  static State assign(State ones, dd::Decision decision) { return ones + (decision.value ? 1 : 0); }
  static bool feasible(State ones, dd::Decision /*decision*/) { return ones <= 2; }
};

/// Its history is no part of its identity.
template <class History>
struct Remembering {
  struct State {
    std::uint64_t ones = 0;
    History history{};

    bool operator==(const State& other) const { return ones == other.ones; }
  };

  static std::size_t variable_count() { return 60; }
  static State root() { return {}; }
  static void assign(State& state, dd::Decision decision) {
    state.ones += decision.value ? 1 : 0;
    state.history[0] = 2 * state.history[0] + (decision.value ? 1 : 0);
  }
  static bool feasible(const State& state, dd::Decision /*decision*/) { return state.ones <= 59; }
};

/// No two neighbours in a ring are both 1. A choice is forgotten once its neighbours are decided.
struct Ring {
  using State = std::set<std::size_t>;
  static constexpr std::size_t size = 10;
  dd::Order order{};
  int lessons = 0;

  void learn_order(const dd::Order& given) {
    order = given;
    ++lessons;
  }
  static std::size_t variable_count() { return size; }
  static State root() { return {}; }
  static void assign(State& chosen, dd::Decision decision) {
    if (decision.value) chosen.insert(decision.variable);
  }
  bool feasible(State& chosen, dd::Decision decision) const {
    const auto beside = [](std::size_t at, std::size_t by) {
      return dd::Variable{(at + by) % size};
    };
    const bool clash =
        std::ranges::any_of(chosen, [&](std::size_t at) { return chosen.contains(beside(at, 1)); });
    std::erase_if(chosen, [&](std::size_t at) {
      return std::max(order.level_of(beside(at, 1)), order.level_of(beside(at, size - 1))) <=
             decision.level;
    });
    return !clash;
  }
};

/// Sums of one parity with room for everything are alike.
struct ByParity {
  std::size_t roomy;
  std::size_t across = 0;

  static std::size_t hash(std::size_t sum) { return sum % 2; }
  bool isomorphic(std::size_t a, std::size_t b, dd::Remaining /*remaining*/) {
    across += (a + b) % 2;
    return a == b || std::max(a, b) <= roomy;
  }
};

/// Passes sums that can no longer reach the target.
struct Lazily {
  std::size_t most;

  [[nodiscard]] bool feasible(std::size_t sum, dd::Decision /*decision*/) const {
    return sum <= most;
  }
  [[nodiscard]] bool accepts(std::size_t sum) const { return sum == most; }
};

}  // namespace

TEST_CASE("Pairs, tuples, sets and structs of containers are states") {
  check_as_state<std::pair<char, long>, [](auto& s) { ++s.second; },
                 [](auto& s) { return s.second; }>();
  check_as_state<std::tuple<double, std::string>, [](auto& s) { std::get<1>(s) += 'x'; },
                 [](auto& s) { return std::get<1>(s).size(); }>();
  const auto size = [](auto& s) { return s.size(); };
  const auto grow = [](auto& s) { s.insert(s.size()); };
  check_as_state<std::set<std::size_t>, grow, size>();
  check_as_state<std::unordered_set<std::size_t>, grow, size>();
  check_as_state<std::vector<std::pair<char, double>>, [](auto& s) { s.emplace_back(); }, size>();
  check_as_state<Shelves, [](auto& s) { s.items.insert(s.items.size()); },
                 [](auto& s) { return s.items.size(); }>();
}

TEST_CASE("An assign that returns the state, and a state's own equality, are honoured") {
  CHECK(dd::count(dd::build(Returning{})) == 22);
  CHECK(dd::count(dd::build_structural(Returning{}, Returning{}).diagram) == 22);
  const dd::Limits few{.max_nodes = 10'000};  // The histories alone would make 2^60.
  const dd::Count expected = (dd::Count(1) << 60) - 1;
  CHECK(dd::count(dd::build(Remembering<std::array<std::uint64_t, 1>>{}, {}, few)) == expected);
  CHECK(dd::count(dd::build(Remembering<std::map<int, std::uint64_t>>{}, {}, few)) == expected);
}

TEST_CASE("A problem learns the order of each build, once") {
  constexpr int lucas_10 = 123;
  for (std::uint64_t seed = 0; seed < 5; ++seed) {
    const dd::RandomOrder ordering{seed};
    Ring ring;
    CHECK(dd::count(dd::build(ring, ordering)) == lucas_10);
    CHECK(dd::count(dd::build_structural(ring, ring, ordering).diagram) == lucas_10);
    CHECK(
        dd::count(dd::build_layered(ring, ring, dd::Measured(dd::Lockstep(ring, Ring{})), ordering)
                      .diagram) == lucas_10);
    CHECK(ring.lessons == 2);
  }
}

TEST_CASE("A policy with keys and isomorphic is asked only within a bucket") {
  const EvenSums problem{{1, 2, 3, 1, 2, 3, 1, 2}, 30};
  dd::Measured policy(ByParity{15});
  const dd::Built built = dd::build_layered(problem, problem, policy);
  CHECK(word_set(built.diagram) == problem.brute_force());
  CHECK(policy.policy().across == 0);
  CHECK(built.policy_merges > 0);
  CHECK(built.final_pass_merges == 0);
}

TEST_CASE("Lockstep confirms every right merge when feasibility is lazy") {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    Dice dice(seed);
    const EvenSums sums = EvenSums::random(dice, 10);
    const Lazily oracle{sums.most};
    const dd::Built built = dd::build_layered(sums, oracle, dd::Lockstep(sums, oracle));
    CHECK(built.diagram == dd::build_structural(sums, oracle).diagram);
    CHECK(built.final_pass_merges == 0);
  }
  // Neither 2 nor 8 can reach 9 by adding fours, though only one of them can take a four.
  const EvenSums fours{{4, 4}, 9};
  const dd::Order order = dd::DefaultOrder{}(2);
  CHECK(dd::Lockstep(fours, Lazily{9}).isomorphic(2, 8, {dd::Level{0}, order.variables()}));
}

TEST_CASE("A keyed policy is measured, and what it missed is counted") {
  const EvenSums problem{{1, 1, 1, 1}, 9};
  dd::Measured policy{dd::EqualStates{}};
  const dd::Built built = dd::build_layered(problem, problem, policy);
  // Level n holds the sums 0 to n, of which only the parity matters.
  CHECK(built.policy_merges == 0 + 1 + 2);
  CHECK(built.final_pass_merges == 0 + 1 + 2);
  CHECK(policy.levels().at(3).merges == 2);
  CHECK(policy.levels().at(3).pairs >= 2);
}
