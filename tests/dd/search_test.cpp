#include <map>
#include <numeric>

#include <dodona/dd/dd.hpp>

#include "support/problems.hpp"

using namespace dodona;
using namespace dodona::testing;

namespace {

/// Amounts from small ranges under a budget, which must not end one short of it. A price falls with
/// what has been spent.
struct Shopping {
  struct State {
    int spent;
    int unsure;  ///< 1 after a merge.
  };
  std::vector<dd::Range> ranges;
  std::vector<int> prices;
  int budget;

  static Shopping random(Dice& dice, std::size_t size) {
    Shopping problem{{}, {}, static_cast<int>(dice.below(4 * size + 1))};
    while (problem.ranges.size() < size) {
      const int low = static_cast<int>(dice.below(3)) - 1;
      problem.ranges.push_back({low, low + static_cast<int>(dice.below(5))});
      problem.prices.push_back(static_cast<int>(dice.below(40)) - 8);
    }
    return problem;
  }

  [[nodiscard]] std::size_t variable_count() const { return ranges.size(); }
  [[nodiscard]] dd::Range domain(dd::Variable variable) const { return ranges[variable]; }
  static State root() { return {}; }
  static void assign(State& state, dd::Choice choice) {
    state.spent += choice.value * choice.value;
  }
  [[nodiscard]] bool feasible(State state, dd::Choice /*choice*/) const {
    return state.spent <= budget;
  }
  [[nodiscard]] bool accepts(State state) const {
    return state.unsure == 1 || state.spent != budget - 1;
  }
  [[nodiscard]] int gain(State state, dd::Choice choice) const {
    return prices[choice.variable] * choice.value - state.spent;
  }

  /// Every solution, with its gain.
  [[nodiscard]] std::map<dd::Assignment, int> brute_force() const {
    std::map<dd::Assignment, int> all{{{}, 0}};
    const auto spent = [](const dd::Assignment& values) {
      return std::inner_product(values.begin(), values.end(), values.begin(), 0);
    };
    for (std::size_t i = 0; i < ranges.size(); ++i) {
      for (const auto& [before, gained] : std::exchange(all, {})) {
        dd::Assignment values = before;
        for (values.push_back(ranges[i].low); values[i] <= ranges[i].high; ++values[i])
          all[values] = gained + prices[i] * values[i] - spent(before);
      }
    }
    std::erase_if(all, [&](const auto& one) {
      return spent(one.first) > budget || spent(one.first) == budget - 1;
    });
    return all;
  }
};

struct Relaxed : Shopping {
  static void merge(State& into, const State& other) {
    into = {std::min(into.spent, other.spent), 1};
  }
};

struct Bounded : Relaxed {
  [[nodiscard]] int bound(State state, dd::Remaining remaining) const {
    int most = 0;
    for (const dd::Variable one : remaining.variables)
      most += std::max(prices[one] * ranges[one].low, prices[one] * ranges[one].high) - state.spent;
    return most;
  }
};

struct Impatient : Bounded {
  int patience;

  bool feasible(State state, dd::Choice choice) {
    if (patience-- == 0) throw Stopped{};
    return Bounded::feasible(state, choice);
  }
};

std::set<dd::Assignment> decoded(const dd::Assignments& found) {
  std::set<dd::Assignment> all;
  for (const dd::Word& word : dd::words(found.diagram)) all.insert(found.domains.decode(word));
  return all;
}

}  // namespace

TEST_CASE("Finite domains give the assignments of brute force, and widths bound them") {
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const Relaxed problem{Shopping::random(dice, seed % 6)};
    std::set<dd::Assignment> expected;
    std::set<int> costs;
    for (const auto& entry : problem.brute_force()) {
      expected.insert(entry.first);
      costs.insert(
          std::inner_product(entry.first.begin(), entry.first.end(), problem.prices.begin(), 0));
    }
    const dd::RandomOrder ordering{seed};
    const dd::Assignments exact = dd::build_finite(problem, ordering, {.threads = 1 + seed % 2});
    CHECK(decoded(exact) == expected);
    CHECK(dd::count(exact.diagram) == expected.size());
    const auto best = dd::cheapest(
        exact, [&](dd::Variable one, int value) { return problem.prices[one] * value; });
    REQUIRE(best.has_value() == !expected.empty());
    if (best) CHECK((best->cost == *costs.begin() && expected.contains(best->values)));

    dd::BuildOptions options{.max_width = 1 + seed % 3};
    const dd::Assignments fewer = dd::build_finite(problem, ordering, options);
    options.narrowing = dd::Narrowing::relax;
    CHECK(std::ranges::includes(expected, decoded(fewer)));
    CHECK(std::ranges::includes(decoded(dd::build_finite(problem, ordering, options)), expected));
    CHECK((!fewer.complete() || decoded(fewer) == expected));
  }
}

TEST_CASE("A pattern selects the assignments with one value") {
  const dd::Assignments all = dd::build_finite(Shopping{{{-2, 2}, {0, 2}}, {1, 1}, 100});
  dd::Assignments some = all;
  some.diagram = dd::matching(all.diagram, all.domains.pattern(dd::Variable{0}, 1));
  CHECK(decoded(some) == std::set<dd::Assignment>{{1, 0}, {1, 1}, {1, 2}});
  CHECK_SAYS(error_of([] { dd::build_finite(Shopping{{{1, 0}}, {1}, 1}); }), "variable 0 is empty");
  CHECK_THROWS_WITH(dd::build_finite(Shopping{}, {}, {.narrowing = dd::Narrowing::relax}),
                    "a relaxed diagram needs merge(State&, const State&) const");
}

TEST_CASE("Branch and bound finds the optimum of brute force, between its reported bounds") {
  for (std::uint64_t seed = 0; seed < 150; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const Shopping problem = Shopping::random(dice, seed % 7);
    const std::map<dd::Assignment, int> all = problem.brute_force();
    std::optional<int> most;
    for (const auto& entry : all) most = std::max(most, std::optional(entry.second));

    bool between = true;
    const dd::SearchOptions<int> options{.max_width = 1 + seed % 4,
                                         .threads = 1 + seed % 2,
                                         .progress = [&](const dd::Optimum<int>& now) {
                                           between = between && now.value <= most &&
                                                     (!now.bound || now.bound >= most);
                                         }};
    for (const dd::Optimum<int>& found :
         {dd::maximize(problem, {}, options), dd::maximize(Relaxed{problem}, {}, options),
          dd::maximize(Bounded{{problem}}, {}, options)}) {
      CHECK((found.complete() && found.value == most && found.bound == most));
      if (most) CHECK(all.at(found.solution) == *most);
    }
    CHECK(between);
  }
}

TEST_CASE("A search that is stopped keeps its solution and its bound") {
  const Bounded problem{{{std::vector<dd::Range>(7, {0, 3}), {30, 41, 52, 33, 44, 55, 36}, 25}}};
  const std::map<dd::Assignment, int> all = problem.brute_force();
  const int most =
      std::ranges::max_element(all, {}, [](const auto& one) { return one.second; })->second;
  const std::stop_source source;
  const auto stop_at_once = [&](const dd::Optimum<int>& now) {
    return now.value && source.request_stop();
  };
  for (const dd::Optimum<int>& found :
       {dd::maximize(problem, {},
                     {.max_width = 2, .stop = source.get_token(), .progress = stop_at_once}),
        dd::maximize(problem, {}, {.max_width = 2, .max_nodes = 6, .threads = 1}),
        dd::maximize(Impatient{problem, 100}, {}, {.max_width = 2, .threads = 1})}) {
    CHECK(!found.complete());
    CHECK(all.at(found.solution) == found.value);
    CHECK(found.bound >= most);
  }
}
