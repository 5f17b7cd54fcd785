#pragma once

/// Mistakes in a policy that would compile and give wrong counts, with what to change. What a sound
/// policy may also do is a warning, and the rest is an error.

#include <memory>
#include <type_traits>

#include <dodona/dd/policies.hpp>

namespace dodona::dd::detail {

/// Whether `assign` gets a copy of the state, or a constant one. Braces keep a forwarding reference
/// from passing for that.
template <class S, class Edge = Decision, class State = typename S::State>
concept AssignsToCopy = requires(const S& states, State&& state, Edge edge) {
  states.assign({std::move(state)}, edge);
}
|| requires {
  static_cast<void (S::*)(State, Edge) const>(&S::assign);
};

/// Whether `assign` says by its type that it changes nothing.
template <class S, class Edge, class State = typename S::State>
concept LeavesState =
    std::convertible_to<decltype(&S::assign), void (S::*)(const State&, Edge) const> ||
    std::convertible_to<decltype(&S::assign), void (*)(const State&, Edge)>;

template <class S, class Edge = Decision, class State = typename S::State>
concept ReturnsState = requires(const S& states, State& state, Edge edge) {
  { states.assign(state, edge) } -> std::convertible_to<State>;
  requires AssignsToCopy<S, Edge> ||
      (std::same_as<decltype(states.assign(state, edge)), State> && !std::same_as<State, bool>);
};

template <class F, class State>
concept Accepts = requires(F& oracle, State& state) {
  oracle.accepts(state);
};

struct HasAccepts {
  int accepts;
};
/// The name is ambiguous here exactly if F has it, whatever its access.
template <class F>
struct AlsoHasAccepts : F, HasAccepts {};

template <class F>
concept HidesAccepts = std::is_class_v<F> && !std::is_final_v<F> && !requires {
  &AlsoHasAccepts<F>::accepts;
}
&&!requires {
  &F::accepts;
}
&&!requires(F & oracle) {
  oracle.accepts(Anything{});
};

/// Selects among the overloads below, whose call draws a warning unless this is true.
template <bool sound>
using Sound = std::bool_constant<sound>;

constexpr bool check_assign(Sound<true> /*unused*/) {
  return true;
}
[[deprecated(
    "dodona: assign changes only a copy of the state. Take it as State&, or return it. "
    "If it is meant to change nothing, take const State&.")]] constexpr bool
check_assign(Sound<false> /*unused*/) {
  return true;
}

constexpr bool check_accepts(Sound<true> /*unused*/) {
  return true;
}
[[deprecated(
    "dodona: accepts cannot be called with a state, and is ignored. Make it public, or "
    "rename it if it is a helper.")]] constexpr bool
check_accepts(Sound<false> /*unused*/) {
  return true;
}

template <class S, class F, class Edge = Decision>
struct Contracts {
  using State = typename S::State;
  using Oracle = std::remove_cvref_t<F>;
  static constexpr bool only_reads = requires(Oracle & oracle, const State& state, Edge edge) {
    oracle.feasible(state, edge);
  };
  static constexpr bool extra_argument = requires(Oracle & oracle, State& state) {
    oracle.accepts(state, Anything{});
  };

  static_assert(
      check_assign(Sound<(!AssignsToCopy<S, Edge> || ReturnsState<S, Edge> ||
                          LeavesState<S, Edge> || std::is_empty_v<State> || !only_reads)>{}));
  static_assert(
      check_accepts(Sound<(Accepts<Oracle, State> || extra_argument || !HidesAccepts<Oracle>)>{}));
  static_assert(Accepts<F, State> || !extra_argument,
                "dodona: accepts takes only the state. Remove its other parameter.");
  static_assert(Accepts<F, State> || !Accepts<Oracle, State>,
                "dodona: the problem is const, and accepts is not. Make accepts const.");
  static_assert(!(LearnsOrder<S> &&
                  std::is_const_v<S>)&&!(LearnsOrder<F> &&
                                         std::is_const_v<std::remove_reference_t<F>>),
                "dodona: a policy with learn_order must not be const.");
  static constexpr bool met = true;
};

/// Tells a policy the order, unless it is one of `taught`.
template <class P, class... Taught>
void teach(P& policy, const Order& order, const Taught&... taught) {
  if constexpr (LearnsOrder<P> && !std::is_const_v<P>) {
    if (((static_cast<const void*>(std::addressof(policy)) != std::addressof(taught) ||
          !std::is_same_v<P, Taught>)&&...))
      policy.learn_order(order);
  }
}

}  // namespace dodona::dd::detail
