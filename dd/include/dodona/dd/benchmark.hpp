#pragma once

/// Times an equivalence policy on pairs from a real build. It needs Google Benchmark.

#include <array>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include <benchmark/benchmark.h>

#include <dodona/dd/layered.hpp>
#include <dodona/dd/lockstep.hpp>

namespace dodona::dd {

/// The pairs of states that a layered build compares, as Lockstep judges them.
template <class State>
struct RecordedPairs {
  struct Kind {
    std::size_t remaining = 0;  ///< The number of variables below.
    bool equal = false;

    friend auto operator<=>(const Kind&, const Kind&) = default;
  };

  Order order;
  std::map<Kind, std::vector<std::array<State, 2>>> pairs;
};

/// Keeps up to `most` pairs of each kind.
template <class S, Feasibility<typename std::remove_cvref_t<S>::State> F, Ordering O = DefaultOrder>
auto record_pairs(S&& states, F feasibility, const O& ordering = {}, std::size_t most = 1000) {
  using State = typename std::remove_cvref_t<S>::State;
  struct Recorder {
    Lockstep<std::remove_cvref_t<S>, F> judge;
    std::size_t most;
    RecordedPairs<State> recorded{};

    void learn_order(const Order& order) { detail::teach(judge, recorded.order = order); }
    bool isomorphic(const State& a, const State& b, Remaining remaining) {
      const bool same = judge.isomorphic(a, b, remaining);
      auto& pairs = recorded.pairs[{remaining.variables.size(), same}];
      if (pairs.size() < most) pairs.push_back({a, b});
      return same;
    }
  } recorder{{states, dd::fork(feasibility)}, most};
  build_layered(states, feasibility, recorder, ordering);
  return std::move(recorder.recorded);
}

/// Registers NAME/equal/remaining:N and NAME/unequal/remaining:N for each kind of pair. Each check
/// gets a new policy from `make`, so nothing learnt from one pair helps with the next. The counter
/// `merged` is the share of pairs that the policy calls equal.
template <class State, std::invocable MakePolicy>
std::vector<benchmark::internal::Benchmark*> register_checks(const std::string& name,
                                                             RecordedPairs<State> recorded,
                                                             MakePolicy make) {
  const auto shared = std::make_shared<const RecordedPairs<State>>(std::move(recorded));
  std::vector<benchmark::internal::Benchmark*> registered;
  for (const auto& entry : shared->pairs) {
    const Level level{shared->order.size() - entry.first.remaining};
    const auto run = [shared, make, level, &pairs = entry.second](benchmark::State& state) {
      const Remaining remaining{level, shared->order.variables(level)};
      std::size_t merged = 0;
      for (std::size_t next = 0; state.KeepRunning();
           next = next + 1 < pairs.size() ? next + 1 : 0) {
        auto policy = make();
        detail::teach(policy, shared->order);
        const auto& [a, b] = pairs[next];
        if constexpr (PairwiseEquivalence<decltype(policy), State>) {
          merged += detail::isomorphic(policy, a, b, remaining) ? 1 : 0;
        } else {
          merged += policy.hash(a) == policy.hash(b) && policy.equal(a, b) ? 1 : 0;
        }
      }
      state.counters["merged"] = {static_cast<double>(merged), benchmark::Counter::kAvgIterations};
    };
    const std::string full = name + (entry.first.equal ? "/equal" : "/unequal") +
                             "/remaining:" + std::to_string(entry.first.remaining);
    registered.push_back(benchmark::RegisterBenchmark(full.c_str(), run));
  }
  return registered;
}

}  // namespace dodona::dd
