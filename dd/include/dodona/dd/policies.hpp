#pragma once

/// The contracts between the engine and a problem. The fourth, Ordering, is in order.hpp.
/// One type may meet several of them.

#include <concepts>
#include <span>
#include <type_traits>
#include <vector>

#include <dodona/dd/detail/store/keys.hpp>
#include <dodona/dd/order.hpp>

namespace dodona::dd {

/// One edge: at `level`, `variable` takes `value`.
struct Decision {
  Level level;
  Variable variable;
  bool value;
};

/// The variables that two nodes of `level` have still to decide, from the top down.
struct Remaining {
  Level level;
  std::span<const Variable> variables;
};

/// The node-state policy: what a node remembers of the prefix that leads to it.
///   root()                  the state of the empty prefix
///   assign(state, decision) turns a copy of the parent's state into the child's, or returns that
/// The builders copy into states that they already hold, so a state's buffers are reused.
template <class S>
concept NodeState = std::copyable<typename S::State> &&
    requires(const S& states, typename S::State& state, Decision decision) {
  { states.variable_count() } -> std::convertible_to<std::size_t>;
  { states.root() } -> std::convertible_to<typename S::State>;
  states.assign(state, decision);
};

/// The feasibility oracle.
///   feasible(child, decision) false only if no word continues from `child`. It may leave evidence,
///                             such as a witness, in the state for the child's own children.
///   accepts(state)            optional: the last word on a state that has decided every variable
template <class F, class State>
concept Feasibility = requires(F& oracle, State& child, Decision decision) {
  { oracle.feasible(child, decision) } -> std::convertible_to<bool>;
};

/// An equivalence oracle that compares two nodes of a level.
///   isomorphic(a, b, remaining) true only if the same suffixes continue both; false is always safe
///   hash(state)                 optional, and may also take `remaining`: only nodes with the same
///                               hash are compared, and with `equal` only those that pass it
template <class E, class State>
concept PairwiseEquivalence = requires(E& oracle, const State& state, Remaining remaining) {
  { oracle.isomorphic(state, state, remaining) } -> std::convertible_to<bool>;
};

/// An equivalence that costs O(1) a node: equal states of a level have the same suffixes.
template <class E, class State>
concept KeyedEquivalence = requires(E& keys, const State& state) {
  { keys.hash(state) } -> std::convertible_to<std::size_t>;
  { keys.equal(state, state) } -> std::convertible_to<bool>;
};

/// Merges nothing: the paper's Algorithm 1.
struct NeverMerge {};

template <class E, class State>
concept Equivalence = std::same_as<std::remove_cvref_t<E>, NeverMerge> ||
    KeyedEquivalence<E, State> || PairwiseEquivalence<E, State>;

/// Merges equal states. A state may have std::hash and ==, or be plain integers without padding, or
/// be built from those: a container, a pair, a tuple, or a struct of up to six members.
struct EqualStates {
  template <detail::Key State>
  static std::size_t hash(const State& state) {
    return detail::hash_key(state);
  }
  template <detail::Key State>
  static bool equal(const State& a, const State& b) {
    return detail::equal_keys(a, b);
  }
};

/// A node-state policy that can give up precision.
///   merge(into, other) makes `into` admit every suffix that either admitted, for no less gain
template <class S>
concept Relaxation = requires(const S& states, typename S::State& into,
                              const typename S::State& other) {
  states.merge(into, other);
}
&&!requires(const S& states, typename S::State&& copy) {
  states.merge({std::move(copy)}, copy);
};

/// Any policy may have `learn_order(order)`. A builder calls it before anything else.
template <class P>
concept LearnsOrder = requires(std::remove_cvref_t<P>& policy, const Order& order) {
  policy.learn_order(order);
};

/// A type that is its own node-state policy and feasibility oracle.
template <class P>
concept Problem = NodeState<P> && Feasibility<P, typename P::State>;

/// A problem whose states EqualStates can compare.
template <class P>
concept KeyedProblem = Problem<P> && KeyedEquivalence<EqualStates, typename P::State>;

/// On several threads each has its own oracle: a copy, or `fork()` where that exists. Afterwards
/// `join(fork)`, where it exists, collects what the fork counted.
template <class P>
concept Forkable = std::copy_constructible<P> || requires(const P& policy) {
  { policy.fork() } -> std::same_as<P>;
};

template <Forkable P>
P fork(const P& policy) {
  if constexpr (requires { policy.fork(); }) {
    return policy.fork();
  } else {
    return policy;
  }
}

template <class P>
void join(P& policy, const std::remove_const_t<P>& forked) {
  if constexpr (requires { policy.join(forked); }) policy.join(forked);
}

}  // namespace dodona::dd
