#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include <dodona/core/detail/stopwatch.hpp>
#include <dodona/dd/policies.hpp>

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

/// Measures any pairwise equivalence policy, level by level. If the policy has `work()`, running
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
    const auto before = work_of(policy_);
    const dodona::detail::Stopwatch watch;
    const bool same = policy_.isomorphic(a, b, remaining);
    Cost cost{1, same ? 1U : 0U, watch.seconds(), work_of(policy_)};
    cost.work -= before;
    if (levels_.size() <= remaining.level) levels_.resize(remaining.level + 1);
    levels_[remaining.level] += cost;
    return same;
  }

  /// Indexed by level, down to the last at which a pair was compared.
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
  Policy policy_;
  std::vector<Cost> levels_;
};

}  // namespace dodona::dd
