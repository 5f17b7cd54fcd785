#pragma once

#include <vector>

#include <dodona/dd/policies.hpp>

namespace dodona::dd::detail {

/// Writes the child of `parent` into `child`, and says whether it is feasible.
template <class S, class F>
bool step(const S& states, F& oracle, const typename S::State& parent, Decision decision,
          typename S::State& child) {
  child = parent;
  states.assign(child, decision);
  return oracle.feasible(child, decision);
}

template <class F, class State>
bool accepts(F& oracle, State& state) {
  if constexpr (requires { oracle.accepts(state); }) {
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

}  // namespace dodona::dd::detail
