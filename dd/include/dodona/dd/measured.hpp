#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include <dodona/core/detail/stopwatch.hpp>
#include <dodona/dd/detail/layered/batches.hpp>

namespace dodona::dd {

/// The work of a policy that counts none.
struct NoWork {
  NoWork& operator+=(const NoWork& /*other*/) { return *this; }
  NoWork& operator-=(const NoWork& /*other*/) { return *this; }
};

/// What one level's comparisons cost. Seconds are summed over threads.
template <class Work>
struct LevelCost {
  std::uint64_t pairs = 0;
  std::uint64_t merges = 0;
  double seconds = 0;
  Work work{};

  LevelCost& operator+=(const LevelCost& other) {
    pairs += other.pairs;
    merges += other.merges;
    seconds += other.seconds;
    work += other.work;
    return *this;
  }
};

/// Adds `more` to `total`, level by level.
template <class Work>
void accumulate(std::vector<LevelCost<Work>>& total, const std::vector<LevelCost<Work>>& more) {
  if (total.size() < more.size()) total.resize(more.size());
  for (std::size_t level = 0; level < more.size(); ++level) total[level] += more[level];
}

/// Measures any equivalence policy, level by level: a keyed one's pairs are its calls of `equal`.
/// The clock runs over whole batches, so seconds include the builder's loop around the calls.
/// If the policy has `work()`, running
/// totals of a type with += and -=, each level gets its share of those too.
template <class Policy>
class Measured {
  static auto work_of(const Policy& policy) {
    if constexpr (requires { policy.work(); }) {
      return policy.work();
    } else {
      return NoWork{};
    }
  }

public:
  using Cost = LevelCost<decltype(work_of(std::declval<const Policy&>()))>;

  explicit Measured(Policy policy) : policy_(std::move(policy)) {}

  template <class State>
  requires PairwiseEquivalence<Policy, State>
  bool isomorphic(const State& a, const State& b, Remaining remaining) {
    bool same = false;
    batch({}, remaining.level, [&] {
      same = compare({}, a, b, remaining);
      return 1U;
    });
    return same;
  }

  template <class State>
  requires PairwiseEquivalence<Policy, State> && detail::Buckets<Policy, State> std::size_t hash(
      const State& state, Remaining remaining) {
    return detail::bucket_of(policy_, state, remaining);
  }

  template <class State>
  requires KeyedEquivalence<Policy, State> &&(!PairwiseEquivalence<Policy, State>)std::size_t
      hash(const State& state) {
    return policy_.hash(state);
  }

  template <class State>
  requires KeyedEquivalence<Policy, State> &&
      (!PairwiseEquivalence<Policy, State>)bool equal(const State& a, const State& b) {
    ++current_.pairs;
    return note(policy_.equal(a, b));
  }

  void learn_order(const Order& order) requires LearnsOrder<Policy> { policy_.learn_order(order); }

  template <class Job>
  void batch(detail::Clockwork /*key*/, Level level, const Job& job) {
    const auto before = work_of(policy_);
    const dodona::detail::Stopwatch watch;
    current_ = {};
    const std::uint64_t compared = job();
    current_.pairs += compared;
    current_.seconds += watch.seconds();
    current_.work = work_of(policy_);
    current_.work -= before;
    if (levels_.size() <= level) levels_.resize(level + 1);
    levels_[level] += current_;
  }

  template <class State>
  bool compare(detail::Clockwork /*key*/, const State& a, const State& b, Remaining remaining) {
    return note(detail::isomorphic(policy_, a, b, remaining));
  }

  template <class Job>
  bool aside(detail::Clockwork /*key*/, const Job& job) {
    const dodona::detail::Stopwatch watch;
    const bool answer = job();
    current_.seconds -= watch.seconds();
    return answer;
  }

  /// Indexed by level, down to the last at which the policy was asked.
  [[nodiscard]] const std::vector<Cost>& levels() const { return levels_; }
  [[nodiscard]] const Policy& policy() const { return policy_; }

  [[nodiscard]] Measured fork() const requires Forkable<Policy> {
    return Measured(dd::fork(policy_));
  }
  void join(const Measured& forked) {
    dd::join(policy_, forked.policy_);
    dd::accumulate(levels_, forked.levels_);
  }

private:
  bool note(bool same) {
    if (same) ++current_.merges;
    return same;
  }

  Policy policy_;
  Cost current_;
  std::vector<Cost> levels_;
};

}  // namespace dodona::dd
