#pragma once

#include <algorithm>
#include <vector>

#include <boost/multiprecision/cpp_int.hpp>

#include <dodona/dd/build_options.hpp>
#include <dodona/dd/fold.hpp>

namespace dodona::dd {

/// An exact count of any size.
using Count = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>,
                                            boost::multiprecision::et_off>;

namespace detail {

inline Count add_counts(Variable /*variable*/, const Count& low, const Count& high) {
  return low + high;
}

/// The number of suffixes below each node.
inline std::vector<std::vector<Count>> suffix_counts(const Diagram& diagram) {
  return fold_all(diagram, Count{0}, Count{1}, add_counts);
}

/// Calls `visit(level, counts)` from the top down, with the number of prefixes that reach each
/// node.
template <class Visit>
void for_prefix_counts(const Diagram& diagram, Visit visit) {
  std::vector<Count> counts(diagram.empty() ? 0 : 1, Count{1});
  for (Level level; level < diagram.variable_count(); ++level) {
    visit(level, counts);
    if (level.next() == diagram.variable_count()) break;
    std::vector<Count> next(diagram.nodes(level.next()).size());
    for (NodeId node; node < counts.size(); ++node) {
      for (const bool value : {false, true}) {
        const NodeId child = diagram.child(level, node, value);
        if (child != no_node) next[child] += counts[node];
      }
    }
    counts.swap(next);
  }
}

}  // namespace detail

/// The number of words.
inline Count count(const Diagram& diagram) {
  // Most counts fit in a machine integer, which folds several times as fast. Overflow saturates.
  __extension__ using Wide = unsigned __int128;
  constexpr Wide too_many = ~Wide{0};
  const Wide quick = fold(diagram, Wide{0}, Wide{1}, [](Variable, Wide low, Wide high) {
    return low + high < low ? too_many : low + high;
  });
  if (quick == too_many) return fold(diagram, Count{0}, Count{1}, detail::add_counts);
  Count total = static_cast<std::uint64_t>(quick >> 64U);
  total <<= 64U;
  total += static_cast<std::uint64_t>(quick);
  return total;
}

/// The sum, over the words, of the product of `weight(variable, value)` over their bits. With
/// probabilities as weights, it is the chance of drawing a word of the diagram.
template <std::invocable<Variable, bool> Weight>
auto weighted_count(const Diagram& diagram, const Weight& weight) {
  using Number = std::remove_cvref_t<std::invoke_result_t<Weight, Variable, bool>>;
  const auto combine = [&](Variable variable, const Number& low, const Number& high) -> Number {
    return weight(variable, false) * low + weight(variable, true) * high;
  };
  return fold(diagram, Number{0}, Number{1}, combine);
}

/// A number that the solutions of a build do not exceed, even if it was stopped.
inline Count count_at_most(const Built& built) {
  if (built.complete()) return count(built.diagram);
  Count prefixes = 1;
  for (const std::uint64_t refused : built.refused) prefixes = 2 * prefixes - refused;
  return prefixes << (built.diagram.variable_count() - built.refused.size());
}

/// Entry i is the number of words with exactly i ones.
inline std::vector<Count> count_by_ones(const Diagram& diagram) {
  using Counts = std::vector<Count>;
  Counts counts = fold(diagram, Counts{}, Counts{1}, [](Variable, Counts sum, const Counts& high) {
    sum.resize(std::max(sum.size(), high.size() + (high.empty() ? 0 : 1)));
    for (std::size_t ones = 0; ones < high.size(); ++ones) sum[ones + 1] += high[ones];
    return sum;
  });
  counts.resize(diagram.variable_count() + 1);
  return counts;
}

/// Entry v is the number of words in which variable v is 1.
inline std::vector<Count> marginals(const Diagram& diagram) {
  const auto suffixes = detail::suffix_counts(diagram);
  std::vector<Count> ones(diagram.variable_count());
  detail::for_prefix_counts(diagram, [&](Level level, const std::vector<Count>& prefixes) {
    for (NodeId node; node < prefixes.size(); ++node) {
      const NodeId high = diagram.child(level, node, true);
      if (high == no_node) continue;
      ones[diagram.order()[level]] += prefixes[node] * suffixes[level + 1][high];
    }
  });
  return ones;
}

/// The size that a diagram would have had with no merging: one node for each prefix of a word.
struct UnreducedSize {
  Count nodes = 2;
  Count width = 2;
  std::vector<Count> levels;
};

inline UnreducedSize unreduced_size(const Diagram& diagram) {
  UnreducedSize size;
  detail::for_prefix_counts(diagram, [&](Level, const std::vector<Count>& prefixes) {
    Count& total = size.levels.emplace_back();
    for (const Count& reaching : prefixes) total += reaching;
    size.nodes += total;
    size.width = std::max(size.width, total);
  });
  return size;
}

}  // namespace dodona::dd
