#include <bit>
#include <climits>
#include <numeric>

#include <dodona/dd/check_search.hpp>

#include "support/testing.hpp"

using namespace dodona;
using namespace dodona::testing;

namespace {

/// Choose any items of which no two are neighbours. Each is worth `each`.
template <class T>
struct FarApart {
  using State = int;  ///< The last choices, as bits.
  std::size_t count;
  T each;

  [[nodiscard]] std::size_t variable_count() const { return count; }
  static State root() { return 0; }
  static void assign(State& last, dd::Decision d) { last = (last & 1) * 2 + (d.value ? 1 : 0); }
  static bool feasible(State last, dd::Decision /*d*/) { return last != 3; }
  [[nodiscard]] T gain(State /*last*/, dd::Decision d) const { return d.value ? each : T{}; }
  static T bound(State /*last*/, dd::Remaining /*rest*/) { return std::numeric_limits<T>::max(); }
};

/// Jobs on one machine, each with a release, a deadline, and a time that depends on the job before.
struct Jobs {
  struct State {
    unsigned left;
    int last;
    int time;
  };
  std::vector<std::vector<unsigned>> times;
  std::vector<int> releases;
  int slack = 0;

  static Jobs random(Dice& dice, std::size_t count, int slack) {
    Jobs jobs{{count, std::vector<unsigned>(count)}, {}, slack};
    for (std::vector<unsigned>& row : jobs.times) {
      for (unsigned& time : row) time = 1 + static_cast<unsigned>(dice.below(9));
      jobs.releases.push_back(static_cast<int>(dice.below(5 * count)));
    }
    return jobs;
  }

  [[nodiscard]] std::size_t variable_count() const { return times.size(); }
  [[nodiscard]] dd::Range domain(dd::Variable /*k*/) const {
    return {0, static_cast<int>(times.size()) - 1};
  }
  [[nodiscard]] State root() const { return {(1U << times.size()) - 1, 0, 0}; }
  [[nodiscard]] int release(int job) const { return releases[static_cast<std::size_t>(job)]; }
  [[nodiscard]] unsigned cost(State state, dd::Choice job) const {
    return times[static_cast<std::size_t>(state.last)][static_cast<std::size_t>(job.value)];
  }
  void assign(State& state, dd::Choice job) const {
    state = {state.left ^ 1U << job.value, job.value,
             std::max(state.time + static_cast<int>(cost(state, job)), release(job.value))};
  }
  [[nodiscard]] bool feasible(State state, dd::Choice job) const {
    return (state.left >> job.value & 1U) == 0 && state.time <= release(job.value) + slack;
  }
  static auto dominance_key(State state) { return std::pair(state.left, state.last); }
  static bool dominates(State a, State b) { return a.time <= b.time; }
  static unsigned bound(State state, dd::Remaining /*rest*/) {
    return static_cast<unsigned>(std::popcount(state.left));
  }

  [[nodiscard]] std::optional<unsigned> cost_of(const dd::Assignment& sequence) const {
    State state = root();
    unsigned sum = 0;
    for (const int job : sequence) {
      sum += cost(state, {{}, {}, job});
      assign(state, {{}, {}, job});
      if (!feasible(state, {{}, {}, job})) return std::nullopt;
    }
    return sum;
  }
};

struct HopefulJobs : Jobs {
  static unsigned bound(State state, dd::Remaining rest) { return 5 * Jobs::bound(state, rest); }
};
struct LateJobs : Jobs {
  static bool dominates(State a, State b) { return a.time >= b.time; }
};
struct MergedJobs : Jobs {
  static void merge(State& into, const State& other) {
    into.time = std::min(into.time, other.time);
  }
};

}  // namespace

TEST_CASE("Sums are right whatever the type of the gains, and however large the bound") {
  for (const std::size_t width : {1U, 1024U}) {
    const dd::DefaultOrder order;
    CHECK(dd::maximize(FarApart<int>{9, 7}, order, {.max_width = width}).value == 35);
    CHECK(dd::maximize(FarApart<bool>{9, true}, order, {.max_width = width}).value == 5);
    CHECK(dd::maximize(FarApart<short>{9, 30'000}, order, {.max_width = width}).value == 150'000);
    CHECK(dd::maximize(FarApart<unsigned>{9, 7}, order, {.max_width = width}).value == 35U);
    CHECK(dd::maximize(FarApart<std::int64_t>{9, 7}, order, {.max_width = width}).value == 35);
    CHECK(dd::maximize(FarApart<std::uint64_t>{9, 7}, order, {.max_width = width}).value == 35U);
  }
  CHECK_THROWS_AS(dd::maximize(FarApart<int>{9, INT_MAX / 2}), std::overflow_error);
  const dd::Optimum<short> small =
      dd::maximize(FarApart<short>{9, 7}, dd::DefaultOrder{}, dd::SearchOptions<short>{});
  CHECK(small.value == 35);
}

TEST_CASE("The cheapest sequence under keyed dominance matches brute force") {
  Dice dice(7);
  for (int round = 0; round < 120; ++round) {
    const Jobs jobs = Jobs::random(dice, 2 + dice.below(6), 5 + round % 30);
    dd::Assignment sequence(jobs.variable_count());
    std::iota(sequence.begin(), sequence.end(), 0);
    dd::Assignment some;
    std::optional<unsigned> least;
    do {
      const std::optional<unsigned> cost = jobs.cost_of(sequence);
      if (cost) some = sequence;
      if (cost) least = std::min(*cost, least.value_or(*cost));
    } while (std::ranges::next_permutation(sequence).found);

    const dd::DefaultOrder order;
    const auto best = dd::minimize(jobs, order, {.max_width = 1 + dice.below(4)});
    CHECK(best.value == least);
    CHECK(best.bound == least);
    if (least) CHECK(jobs.cost_of(best.solution) == least);
    CHECK(dd::minimize(jobs, order, {.max_width = 2, .start = some}).value == least);
    CHECK_FALSE(dd::check_search(jobs));
  }
}

TEST_CASE("A width that grows gives the optimum of an exact diagram") {
  Dice dice(8);
  const Jobs jobs = Jobs::random(dice, 15, 1000);
  const auto exact = dd::minimize(jobs, dd::DefaultOrder{}, {.max_width = 1U << 24U});
  const auto grown = dd::minimize(jobs);
  CHECK(exact.subproblems == 1);
  CHECK(grown.subproblems > 1);
  CHECK(grown.value == exact.value);
  CHECK(grown.bound == exact.value);
}

TEST_CASE("A starting solution is kept by a search that is stopped, and a false one is refused") {
  const std::stop_source stopped;
  stopped.request_stop();
  const auto from = [&](const dd::Assignment& start) {
    return dd::maximize(FarApart<int>{3, 7}, dd::DefaultOrder{},
                        {.stop = stopped.get_token(), .start = start});
  };
  CHECK(from({0, 1, 0}).value == 7);
  CHECK_THROWS_AS(from({0, 1, 1}), std::invalid_argument);
  CHECK_THROWS_AS(from({0, 1}), std::invalid_argument);
}

TEST_CASE("check_search names the function that breaks its promise") {
  Dice dice(9);
  const Jobs jobs = Jobs::random(dice, 6, 18);
  const auto culprit = [](const auto& problem) {
    const auto flaw = dd::check_search(problem);
    return flaw ? flaw->function : "none";
  };
  CHECK(culprit(jobs) == "none");
  CHECK(culprit(HopefulJobs{jobs}) == "bound");
  CHECK(culprit(LateJobs{jobs}) == "dominates");
  CHECK(culprit(MergedJobs{jobs}) == "merge");
  CHECK_THROWS_AS(dd::check_search(jobs, dd::DefaultOrder{}, {.max_nodes = 3}), dd::LimitReached);
}
