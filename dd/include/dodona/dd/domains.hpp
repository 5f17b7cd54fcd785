#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <string>
#include <vector>

#include <dodona/dd/policies.hpp>

namespace dodona::dd {

/// The values from `low` to `high`, both included.
struct Range {
  int low = 0;
  int high = 1;

  [[nodiscard]] bool contains(int value) const { return low <= value && value <= high; }
};

/// One edge of a problem with finite domains: at `level`, `variable` takes `value`.
struct Choice {
  Level level;
  Variable variable;
  int value;
};

/// A value for each variable, in the problem's own numbering.
using Assignment = std::vector<int>;

/// A Problem whose variables have ranges, and whose functions take a Choice.
///   domain(variable)              its range
///   values(state, variable, take) optional: calls `take(value)` once for each value that may be
///                                 feasible, where trying the whole range would be slow
template <class P>
concept FiniteProblem = std::copyable<typename P::State> &&
    requires(P& oracle, const P& problem, typename P::State& state, Choice choice) {
  { problem.variable_count() } -> std::convertible_to<std::size_t>;
  { problem.domain(choice.variable) } -> std::convertible_to<Range>;
  { problem.root() } -> std::convertible_to<typename P::State>;
  problem.assign(state, choice);
  { oracle.feasible(state, choice) } -> std::convertible_to<bool>;
};

/// How assignments are spelt as words: each variable's distance from its lowest value, in binary,
/// the highest bit first. So every operation on diagrams serves finite domains too.
class Domains {
public:
  Domains() = default;
  /// Throws InputError if a range is empty.
  explicit Domains(std::vector<Range> ranges) : ranges_(std::move(ranges)) {
    for (const Range range : ranges_) {
      if (range.high < range.low)
        throw InputError("the range of variable " + std::to_string(starts_.size() - 1) +
                         " is empty");
      starts_.push_back(starts_.back() +
                        static_cast<std::size_t>(std::bit_width(offset(range, range.high) | 1U)));
    }
  }

  [[nodiscard]] std::size_t size() const { return ranges_.size(); }
  Range operator[](Variable variable) const { return ranges_[variable]; }
  [[nodiscard]] std::size_t bits(Variable variable) const {
    return starts_[variable + 1] - starts_[variable];
  }
  static std::uint32_t offset(Range range, int value) {
    return static_cast<std::uint32_t>(std::int64_t{value} - range.low);
  }

  /// The order of the bits that keeps those of a variable together.
  [[nodiscard]] Order spelt(const Order& order) const {
    std::vector<std::size_t> all;
    for (const Variable variable : order.variables()) {
      for (std::size_t bit = 0; bit < bits(variable); ++bit) all.push_back(starts_[variable] + bit);
    }
    return Order(all);
  }

  /// For `matching`: the words in which `variable` has `value`.
  [[nodiscard]] std::string pattern(Variable variable, int value) const {
    if (!ranges_.at(variable).contains(value))
      throw InputError(std::to_string(value) + " is outside the range of variable " +
                       std::to_string(variable));
    std::string text(starts_.back(), '?');
    for (std::size_t bit = 0; bit < bits(variable); ++bit)
      text[starts_[variable + 1] - 1 - bit] =
          (offset(ranges_[variable], value) >> bit & 1U) != 0 ? '1' : '0';
    return text;
  }

  [[nodiscard]] Assignment decode(const Word& word) const {
    Assignment values;
    for (Variable variable; variable < size(); ++variable) {
      std::int64_t above = 0;
      for (Variable bit{starts_[variable]}; bit < starts_[variable + 1]; ++bit)
        above = 2 * above + (word[bit] ? 1 : 0);
      values.push_back(static_cast<int>(ranges_[variable].low + above));
    }
    return values;
  }

private:
  std::vector<Range> ranges_;
  std::vector<std::size_t> starts_{0};
};

namespace detail {

template <class P>
using EdgeOf = std::conditional_t<FiniteProblem<P>, Choice, Decision>;

template <class P>
concept ListsValues = requires(const P& problem, const typename P::State& state,
                               void (&take)(int)) {
  problem.values(state, Variable{}, take);
};

template <class Edge, class P>
Range domain_of(const P& problem, Variable variable) {
  if constexpr (std::same_as<Edge, Choice>) return problem.domain(variable);
  return {0, 1};
}

/// Calls `visit(edge)` for each edge that may leave `state`.
template <class Edge, class P, class Visit>
void for_each_edge(const P& problem, const typename P::State& state, Level level, Variable variable,
                   const Visit& visit) {
  if constexpr (std::same_as<Edge, Decision>) {
    for (const bool value : {false, true}) visit(Decision{level, variable, value});
  } else if constexpr (const Range range = problem.domain(variable); ListsValues<P>) {
    problem.values(state, variable, [&](int value) {
      if (!range.contains(value)) throw InputError("`values` gave one that is outside its domain");
      visit(Choice{level, variable, value});
    });
  } else {
    for (std::int64_t value = range.low; value <= range.high; ++value)
      visit(Choice{level, variable, static_cast<int>(value)});
  }
}

}  // namespace detail
}  // namespace dodona::dd
