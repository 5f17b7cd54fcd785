#pragma once

/// Orderings from the scopes of a problem's constraints: the variables that each one reads.

#include <algorithm>
#include <numeric>
#include <vector>

#include <dodona/dd/detail/elimination.hpp>

namespace dodona::dd {

/// The sum, over the scopes, of the levels between the first variable and the last.
inline std::size_t total_span(const Scopes& scopes, const Order& order) {
  std::size_t total = 0;
  for (const std::vector<Variable>& scope : scopes) {
    if (scope.empty()) continue;
    const auto level = [&](Variable variable) { return order.level_of(variable); };
    const auto [first, last] = std::ranges::minmax(scope, {}, level);
    total += level(last) - level(first);
  }
  return total;
}

/// The preorder of an elimination tree, small subtrees first. A variable comes before the parts
/// that it separates, and each part is finished before the next begins. It suits hierarchies, such
/// as product lines.
struct TreeOrder {
  Scopes scopes;

  Order operator()(std::size_t count) const {
    detail::require_within(scopes, count);
    const detail::EliminationTree tree = detail::eliminate(scopes, count);
    std::vector<std::size_t> sizes(count + 1, 1);
    std::vector<std::vector<std::size_t>> children(count + 1);
    for (const std::size_t variable : tree.sequence) {
      sizes[tree.parents[variable]] += sizes[variable];
      children[tree.parents[variable]].push_back(variable);
    }
    std::vector<std::size_t> preorder;
    for (std::vector<std::size_t> stack{count}; !stack.empty();) {
      const std::size_t top = stack.back();
      stack.pop_back();
      if (top < count) preorder.push_back(top);
      std::ranges::sort(children[top], std::greater{},
                        [&](std::size_t child) { return std::pair(sizes[child], child); });
      stack.insert(stack.end(), children[top].begin(), children[top].end());
    }
    return Order(preorder);
  }
};

/// Aloul, Markov and Sakallah's FORCE. From the default order, each variable moves to the mean of
/// the centres of its scopes, for as long as that shortens the total span. It suits circuits.
struct ForceOrder {
  Scopes scopes;

  Order operator()(std::size_t count) const {
    constexpr int most_rounds = 100;  // The span has long been flat by then.
    constexpr int patience = 5;       // It can rise for a round or two, and then fall further.
    detail::require_within(scopes, count);
    Order order = DefaultOrder{}(count);
    Order best = order;
    std::size_t least = total_span(scopes, best);
    for (int round = 0, gained = 0; round < most_rounds && round - gained < patience; ++round) {
      order = pulled(order);
      if (const std::size_t span = total_span(scopes, order); span < least) {
        least = span;
        best = order;
        gained = round;
      }
    }
    return best;
  }

private:
  [[nodiscard]] Order pulled(const Order& order) const {
    std::vector<double> places(order.size());
    std::vector<double> pulls(order.size());
    for (const std::vector<Variable>& scope : scopes) {
      double sum = 0;
      for (const Variable variable : scope) sum += static_cast<double>(order.level_of(variable));
      for (const Variable variable : scope) {
        places[variable] += sum / static_cast<double>(scope.size());
        ++pulls[variable];
      }
    }
    for (std::size_t i = 0; i < places.size(); ++i) places[i] /= std::max(pulls[i], 1.0);
    std::vector<std::size_t> variables(order.variables().begin(), order.variables().end());
    std::ranges::stable_sort(variables, {}, [&](std::size_t one) { return places[one]; });
    return Order(variables);
  }
};

}  // namespace dodona::dd
