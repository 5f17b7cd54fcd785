#pragma once

/// The contracts and the result of branch and bound.

#include <cstdint>
#include <functional>
#include <optional>
#include <stdexcept>

#include <dodona/dd/build_options.hpp>
#include <dodona/dd/detail/store/keys.hpp>
#include <dodona/dd/domains.hpp>

namespace dodona::dd {

/// A problem, binary or finite, with a sum to maximise.
///   gain(state, edge) what the edge adds. `state` is the parent's.
template <class P>
concept Objective = (Problem<P> || FiniteProblem<P>)&&requires(const P& problem,
                                                               const typename P::State& state,
                                                               detail::EdgeOf<P> edge) {
  { problem.gain(state, edge) + problem.gain(state, edge) } -> std::totally_ordered;
};

template <Objective P>
using GainOf = std::remove_cvref_t<decltype(std::declval<const P&>().gain(
    std::declval<const typename P::State&>(), std::declval<detail::EdgeOf<P>>()))>;

/// The same with a sum to minimise.
///   cost(state, edge) what the edge adds
template <class P>
concept Costs = (Problem<P> || FiniteProblem<P>)&&requires(const P& problem,
                                                           const typename P::State& state,
                                                           detail::EdgeOf<P> edge) {
  { problem.cost(state, edge) + problem.cost(state, edge) } -> std::totally_ordered;
};

template <Costs P>
using CostOf = std::remove_cvref_t<decltype(std::declval<const P&>().cost(
    std::declval<const typename P::State&>(), std::declval<detail::EdgeOf<P>>()))>;

/// The type of a sum of gains or costs: their own, or int for one that is smaller.
template <class T>
using TotalOf = std::conditional_t<std::integral<T> && sizeof(T) < sizeof(int), int, T>;

namespace detail {

template <class Bound, class T>
concept BoundFor = std::same_as<Bound, T> || std::same_as<Bound, TotalOf<T>>;

template <class P, class T>
concept BoundedIn = requires(const P& problem, const typename P::State& state, Remaining rest) {
  { problem.bound(state, rest) } -> BoundFor<T>;
};

/// Whether a `Total` sums values of a type `Small` that is not its own.
template <class Total, class Small>
concept Promotes = std::same_as<Total, TotalOf<Small>> && !std::same_as<Total, Small>;

}  // namespace detail

/// Optional, and what helps most.
///   bound(state, remaining) no less than any suffix of the state can gain, or no more than any
///                           can cost
template <class P>
concept Bounding = detail::BoundedIn<P, GainOf<P>> || detail::BoundedIn<P, CostOf<P>>;

/// Optional.
///   dominates(a, b) true only if `a` admits every suffix of `b`, for no less gain
template <class P>
concept Dominance = requires(const P& problem, const typename P::State& state) {
  { problem.dominates(state, state) } -> std::convertible_to<bool>;
};

/// Optional, where few states can be compared, such as tours with the same cities left.
///   dominance_key(state) anything that can be a state. Only states of equal keys are compared.
template <class P>
concept KeyedDominance = Dominance<P> && requires(const P& problem, const typename P::State& one) {
  requires detail::Key<std::remove_cvref_t<decltype(problem.dominance_key(one))>>;
};

template <class Value>
struct Optimum {
  std::optional<Value> value;  ///< Of the best solution known, if there is one.
  Assignment solution;
  /// No solution is better. Once complete it is `value`; before, nothing means that none is known.
  std::optional<Value> bound;
  Outcome outcome = Outcome::complete;
  std::uint64_t subproblems = 0;
  std::uint64_t questions = 0;

  [[nodiscard]] bool complete() const { return outcome == Outcome::complete; }

  /// For a caller who keeps it in the type of the gains. Throws std::overflow_error.
  template <class Small>
  requires detail::Promotes<Value, Small>
  operator Optimum<Small>() const {
    const auto fitted = [](const std::optional<Value>& sum) {
      const bool fits = sum && static_cast<Small>(*sum) == *sum;
      return fits ? std::optional(static_cast<Small>(*sum)) : std::nullopt;
    };
    if (value && !fitted(value)) throw std::overflow_error("the optimum does not fit its type");
    return {fitted(value), solution, fitted(bound), outcome, subproblems, questions};
  }
};

/// Subproblems get narrow diagrams, and now and then the whole problem gets a wider one.
inline constexpr std::size_t growing_width = std::numeric_limits<std::size_t>::max();

template <class Value>
struct SearchOptions {
  /// Of each diagram. It changes the time, and not the optimum.
  std::size_t max_width = growing_width;
  std::size_t max_nodes = std::numeric_limits<std::size_t>::max();  ///< Subproblems remembered.
  std::stop_token stop{};
  std::size_t threads = 0;  ///< 0 takes every core. Among equal solutions, any may come out.
  /// Called, from one thread at a time, when the solution or the bound improves.
  std::function<void(const Optimum<Value>&)> progress{};
  /// A known solution, if not empty. The search throws std::invalid_argument if it is none.
  Assignment start{};
  /// Called, from one thread at a time, after each subproblem.
  std::function<void(const Progress&)> effort{};

  /// The same for values of another type, without `progress`.
  template <class Other>
  [[nodiscard]] SearchOptions<Other> as() const {
    return {max_width, max_nodes, stop, threads, {}, start, effort};
  }

  /// For a caller who states them in the type of the gains.
  template <detail::Promotes<Value> Total>
  operator SearchOptions<Total>() const {
    SearchOptions<Total> same = as<Total>();
    same.progress = progress;
    return same;
  }
};

namespace detail {

/// Runs `search(options)` in values of type Inner, for a caller who sees `convert(value)` of each.
template <class Inner, class Outer, class Search, class Convert>
Optimum<Outer> search_as(const SearchOptions<Outer>& options, const Search& search,
                         const Convert& convert) {
  const auto outer = [&](const Optimum<Inner>& found) {
    Optimum<Outer> same{{}, found.solution, {}, found.outcome, found.subproblems, found.questions};
    if (found.value) same.value = convert(*found.value);
    if (found.bound) same.bound = convert(*found.bound);
    return same;
  };
  SearchOptions<Inner> inner = options.template as<Inner>();
  if (options.progress)
    inner.progress = [&](const Optimum<Inner>& now) { options.progress(outer(now)); };
  return outer(search(inner));
}

}  // namespace detail

}  // namespace dodona::dd
