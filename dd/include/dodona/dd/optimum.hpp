#pragma once

/// The contracts and the result of branch and bound.

#include <cstdint>
#include <functional>
#include <optional>

#include <dodona/dd/build_options.hpp>
#include <dodona/dd/domains.hpp>

namespace dodona::dd {

/// A problem, binary or finite, with a sum to maximise. To minimise, negate.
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

/// Optional, and what helps most.
///   bound(state, remaining) no less than any suffix of the state can gain
template <class P>
concept Bounding = requires(const P& problem, const typename P::State& state, Remaining remaining) {
  { problem.bound(state, remaining) } -> std::same_as<GainOf<P>>;
};

/// Optional.
///   dominates(a, b) true only if `a` admits every suffix of `b`, for no less gain
template <class P>
concept Dominance = requires(const P& problem, const typename P::State& state) {
  { problem.dominates(state, state) } -> std::convertible_to<bool>;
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
};

template <class Value>
struct SearchOptions {
  std::size_t max_width = 1024;  ///< Of each diagram. It changes the time, and not the optimum.
  std::size_t max_nodes = std::numeric_limits<std::size_t>::max();  ///< Subproblems remembered.
  std::stop_token stop{};
  std::size_t threads = 0;  ///< 0 takes every core. Among equal solutions, any may come out.
  /// Called, from one thread at a time, when the solution or the bound improves.
  std::function<void(const Optimum<Value>&)> progress{};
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
  SearchOptions<Inner> inner{options.max_width, options.max_nodes, options.stop, options.threads};
  if (options.progress)
    inner.progress = [&](const Optimum<Inner>& now) { options.progress(outer(now)); };
  return outer(search(inner));
}

}  // namespace detail

}  // namespace dodona::dd
