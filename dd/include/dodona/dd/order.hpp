#pragma once

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <optional>
#include <random>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <dodona/dd/word.hpp>

namespace dodona::dd {

/// A depth in a diagram. The root is at level 0, and the terminals lie below the last variable.
using Level = Index<struct LevelTag>;

/// Which variable each level decides: a permutation.
class Order {
public:
  Order() = default;
  /// Throws InputError unless `variables` lists each of 0 .. size-1 once.
  explicit Order(const std::vector<std::size_t>& variables)
      : levels_(variables.size(), Level{variables.size()}) {
    for (const std::size_t variable : variables) {
      if (variable >= size() || levels_[variable] != size()) {
        throw InputError("an order must list each of the " + std::to_string(size()) +
                         " variables exactly once");
      }
      levels_[variable] = Level{variables_.size()};
      variables_.emplace_back(variable);
    }
  }

  [[nodiscard]] std::size_t size() const { return levels_.size(); }
  Variable operator[](Level level) const { return variables_[level]; }
  [[nodiscard]] Level level_of(Variable variable) const { return levels_.at(variable); }
  /// The variables of level `first` and below.
  [[nodiscard]] std::span<const Variable> variables(Level first = {}) const {
    return std::span(variables_).subspan(first);
  }

  void swap_levels(Level a, Level b) {
    std::swap(levels_[variables_[a]], levels_[variables_[b]]);
    std::swap(variables_[a], variables_[b]);
  }

  friend bool operator==(const Order&, const Order&) = default;

private:
  std::vector<Variable> variables_;
  std::vector<Level> levels_;
};

/// The ordering policy: an Order, or a callable from the number of variables to an Order or to a
/// std::vector<std::size_t> that lists the variables from the root down.
template <class O>
concept Ordering = std::same_as<O, Order> || requires(const O& ordering, std::size_t count) {
  Order(ordering(count));
};

/// The order that `ordering` gives to `count` variables.
template <Ordering O>
Order make_order(const O& ordering, std::size_t count) {
  Order order;
  if constexpr (std::same_as<O, Order>) {
    order = ordering;
  } else {
    order = Order(ordering(count));
  }
  if (order.size() != count) {
    throw InputError("the order lists " + std::to_string(order.size()) +
                     " variables, but there are " + std::to_string(count));
  }
  return order;
}

/// The variables that each constraint reads.
using Scopes = std::vector<std::vector<Variable>>;

namespace detail {

inline void require_within(const Scopes& scopes, std::size_t count) {
  for (const std::vector<Variable>& scope : scopes) {
    if (std::ranges::any_of(scope, [&](Variable variable) { return variable >= count; }))
      throw InputError("a constraint reads a variable that does not exist");
  }
}

}  // namespace detail

/// The variables as they are numbered.
struct DefaultOrder {
  Order operator()(std::size_t count) const {
    std::vector<std::size_t> variables(count);
    for (std::size_t i = 0; i < count; ++i) variables[i] = i;
    return Order(variables);
  }
};

/// Reverses the first `reversed` variables, by default ceil(k/2), so that the middle one leads.
struct MiddleFirst {
  std::optional<std::size_t> reversed;

  Order operator()(std::size_t count) const {
    const std::size_t head = reversed.value_or((count + 1) / 2);
    if (head > count) {
      throw InputError("cannot reverse the first " + std::to_string(head) +
                       " variables: there are " + std::to_string(count));
    }
    Order order = DefaultOrder{}(count);
    for (Level level; level < head / 2; ++level) order.swap_levels(level, Level{head - 1 - level});
    return order;
  }
};

struct ReverseOrder {
  Order operator()(std::size_t count) const { return MiddleFirst{count}(count); }
};

/// A seeded shuffle. It avoids std::shuffle, whose result differs between standard libraries.
struct RandomOrder {
  std::uint64_t seed = 0;

  Order operator()(std::size_t count) const {
    std::mt19937_64 random(seed);
    Order order = DefaultOrder{}(count);
    for (std::size_t left = count; left > 1; --left) {
      order.swap_levels(Level{left - 1}, Level{random() % left});
    }
    return order;
  }
};

}  // namespace dodona::dd
