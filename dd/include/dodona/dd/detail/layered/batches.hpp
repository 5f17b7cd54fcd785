#pragma once

/// How the engine and the wrappers call the optional parts of an equivalence policy.

#include <dodona/dd/policies.hpp>

namespace dodona::dd::detail {

template <class E, class State>
concept Buckets = requires(E& policy, const State& state) {
  policy.hash(state);
}
|| requires(E& policy, const State& state, Remaining remaining) {
  policy.hash(state, remaining);
};

template <class E, class State>
std::size_t bucket_of(E& policy, const State& state, Remaining remaining) {
  if constexpr (requires { policy.hash(state, remaining); }) {
    return policy.hash(state, remaining);
  } else {
    return policy.hash(state);
  }
}

template <class E, class State>
bool isomorphic(E& policy, const State& a, const State& b, Remaining remaining) {
  if constexpr (KeyedEquivalence<E, State>) {
    if (!policy.equal(a, b)) return false;
  }
  return policy.isomorphic(a, b, remaining);
}

/// The key to the clock of a policy that measures itself.
struct Clockwork {
  /// Runs many calls to `policy` for one level. A clock or even a count for each would cost
  /// more than some do, so `job` returns how often it has called `compare`.
  template <class E, class Job>
  static void batch(E& policy, Level level, const Job& job) {
    if constexpr (requires { policy.batch(Clockwork{}, level, job); }) {
      policy.batch(Clockwork{}, level, job);
    } else {
      job();
    }
  }

  /// `isomorphic`, within a batch.
  template <class E, class State>
  static bool compare(E& policy, const State& a, const State& b, Remaining remaining) {
    if constexpr (requires { policy.compare(Clockwork{}, a, b, remaining); }) {
      return policy.compare(Clockwork{}, a, b, remaining);
    } else {
      return detail::isomorphic(policy, a, b, remaining);
    }
  }

  /// Runs, within a batch, work that is not the policy's.
  template <class E, class Job>
  static bool aside(E& policy, const Job& job) {
    if constexpr (requires { policy.aside(Clockwork{}, job); }) {
      return policy.aside(Clockwork{}, job);
    } else {
      return job();
    }
  }
};

}  // namespace dodona::dd::detail
