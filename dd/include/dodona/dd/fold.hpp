#pragma once

#include <utility>
#include <vector>

#include <dodona/dd/diagram.hpp>

namespace dodona::dd {
namespace detail {

template <class T, class Combine>
std::vector<T> fold_level(const Diagram& diagram, Level level, const T& on_false,
                          const std::vector<T>& below, Combine& combine) {
  const Variable variable = diagram.order()[level];
  std::vector<T> values;
  values.reserve(diagram.nodes(level).size());
  for (const Node node : diagram.nodes(level)) {
    values.push_back(combine(variable, node.low == no_node ? on_false : below[node.low],
                             node.high == no_node ? on_false : below[node.high]));
  }
  return values;
}

}  // namespace detail

/// Evaluates bottom-up: the terminals have the given values, and a node has
/// `combine(variable, low, high)`. Returns the root's value, holding two levels at a time.
template <class T, class Combine>
T fold(const Diagram& diagram, const T& on_false, const T& on_true, Combine combine) {
  if (diagram.empty()) return on_false;
  std::vector<T> values{on_true};
  for (std::size_t level = diagram.variable_count(); level-- > 0;) {
    values = detail::fold_level(diagram, Level{level}, on_false, values, combine);
  }
  return std::move(values.front());
}

/// As fold, but keeps every value, indexed by level and node. The last level is the true terminal.
template <class T, class Combine>
std::vector<std::vector<T>> fold_all(const Diagram& diagram, const T& on_false, const T& on_true,
                                     Combine combine) {
  std::vector<std::vector<T>> values(diagram.variable_count() + 1);
  values.back().push_back(on_true);
  for (std::size_t level = diagram.variable_count(); level-- > 0;) {
    values[level] = detail::fold_level(diagram, Level{level}, on_false, values[level + 1], combine);
  }
  return values;
}

}  // namespace dodona::dd
