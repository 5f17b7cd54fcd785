#pragma once

#include <algorithm>
#include <vector>

#include <dodona/dd/detail/contracts.hpp>

namespace dodona::dd::detail {

/// Writes the child of `parent` into `child`, and says whether it is feasible.
template <class S, class F, class Edge = Decision>
bool step(const S& states, F& oracle, const typename S::State& parent, Edge decision,
          typename S::State& child) {
  child = parent;
  if constexpr (ReturnsState<S, Edge>) {
    child = states.assign(child, decision);
  } else {
    states.assign(child, decision);
  }
  return oracle.feasible(child, decision);
}

template <class F, class State>
bool accepts(F& oracle, State& state) {
  if constexpr (Accepts<F, State>) {
    return oracle.accepts(state);
  } else {
    return true;
  }
}

/// A state with an address of its own, which std::vector<bool> would not give it.
template <class State>
struct Held {
  State state;
};

/// How every builder finds equal states. Most types have nothing to learn.
template <class State>
struct StateKeys : EqualStates {
  static void learn(const auto& /*level*/) {}
};

template <OwnEquality State>
struct StateKeys<State> : LearntKeys<State> {
  void learn(const std::vector<Held<State>>& level) {
    constexpr std::size_t sample = 48;  // Its pairs cost about as much as a narrow level.
    for (std::size_t i = 0; i < std::min(sample, level.size()); ++i) {
      for (std::size_t j = 0; j < i; ++j) this->compare(level[i].state, level[j].state);
    }
  }
};

}  // namespace dodona::dd::detail
