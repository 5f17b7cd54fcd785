#pragma once

#include <concepts>
#include <cstdint>
#include <limits>
#include <optional>
#include <stdexcept>
#include <type_traits>

#include <dodona/dd/optimum.hpp>

namespace dodona::dd::detail {

__extension__ using WideSum = __int128;

/// A type in which sums and negatives of `T` do not overflow.
template <class T>
using SumOf =
    std::conditional_t<std::integral<T>,
                       std::conditional_t<sizeof(T) < sizeof(std::int64_t), std::int64_t, WideSum>,
                       T>;

enum class Sense { greatest, least };

/// A problem as the search sees it: a score to maximise, which is the gain or minus the cost.
template <class P, Sense sense>
struct Goal {
  static constexpr bool maximal = sense == Sense::greatest;
  using Problem = P;
  using State = typename P::State;

  static auto amount(const P& problem, const State& state, EdgeOf<P> edge) {
    if constexpr (maximal) {
      return problem.gain(state, edge);
    } else {
      return problem.cost(state, edge);
    }
  }
  using Amount = decltype(amount(std::declval<P>(), std::declval<State>(), {}));
  using Total = TotalOf<Amount>;  ///< What the caller sees.
  using Value = SumOf<Total>;
  static constexpr bool bounded = BoundedIn<P, Amount>;

  /// From an amount to a score, and back.
  static Value oriented(const Value& value) {
    if constexpr (maximal) {
      return value;
    } else {
      return Value{} - value;
    }
  }

  static Value score(const P& problem, const State& state, EdgeOf<P> edge) {
    return oriented(amount(problem, state, edge));
  }

  static Value bound(const P& problem, const State& state, Remaining remaining) {
    const auto given = problem.bound(state, remaining);
    if constexpr (std::integral<Total>) {
      // The end of a type's range stands for no bound, and a sum may lie beyond it.
      using Range = std::numeric_limits<decltype(given)>;
      constexpr Value unbounded = Value{1} << (8 * sizeof(Value) - 3);
      if (maximal ? given == Range::max() : Range::is_signed && given == Range::min())
        return unbounded;
    }
    return oriented(given);
  }

  /// Nothing if it does not fit.
  static std::optional<Total> total(const Value& score) {
    const Value sum = oriented(score);
    if constexpr (std::integral<Total>) {
      if (sum < std::numeric_limits<Total>::min() || sum > std::numeric_limits<Total>::max())
        return std::nullopt;
    }
    return static_cast<Total>(sum);
  }

  /// As the caller sees it. A value or a bound that does not fit is left out.
  static Optimum<Total> shown(const Optimum<Value>& found) {
    return {found.value ? total(*found.value) : std::nullopt,
            found.solution,
            found.bound ? total(*found.bound) : std::nullopt,
            found.outcome,
            found.subproblems,
            found.questions};
  }
};

}  // namespace dodona::dd::detail
