#pragma once

#include <array>
#include <functional>
#include <stdexcept>

#include <dodona/dd/layered.hpp>
#include <dodona/dd/reorder.hpp>

namespace dodona::dd {
namespace detail {

/// Two diagrams of one order walked together, as a problem for the engine.
struct Product {
  struct State {
    NodeId left;
    NodeId right;
  };

  const Diagram& left;
  const Diagram& right;
  std::array<bool, 4> table;  ///< The operation for 00, 01, 10 and 11.

  [[nodiscard]] std::size_t variable_count() const { return left.variable_count(); }
  [[nodiscard]] State root() const { return {left.root(), right.root()}; }
  void assign(State& state, Decision decision) const {
    state = {left.child(decision.level, state.left, decision.value),
             right.child(decision.level, state.right, decision.value)};
  }
  /// An operand that has not failed yet may still end either way.
  [[nodiscard]] bool feasible(const State& state, Decision /*decision*/) const {
    return accepts(state) || accepts({state.left, no_node}) || accepts({no_node, state.right}) ||
           accepts({no_node, no_node});
  }
  [[nodiscard]] bool accepts(const State& state) const {
    return table[(state.left != no_node ? 2U : 0U) + (state.right != no_node ? 1U : 0U)];
  }
};

}  // namespace detail

/// The words w for which `operation(w in left, w in right)` holds, in the order of `left`.
template <std::predicate<bool, bool> Operation>
Diagram combine(const Diagram& left, const Diagram& right, Operation operation,
                const Limits& limits = {}) {
  if (left.variable_count() != right.variable_count()) {
    throw std::invalid_argument("only diagrams over the same variables can be combined");
  }
  const Diagram aligned = reorder(right, left.order(), limits);
  const auto at = [&](bool a, bool b) { return static_cast<bool>(operation(a, b)); };
  const std::array table{at(false, false), at(false, true), at(true, false), at(true, true)};
  return build(detail::Product{left, aligned, table}, left.order(), limits);
}

/// This rebuilds every level. To conjoin many diagrams or clauses, use `conjoin` or `satisfying` in
/// cubes.hpp, which cost only what each one changes.
inline Diagram operator&(const Diagram& left, const Diagram& right) {
  return combine(left, right, [](bool a, bool b) { return a && b; });
}
inline Diagram operator|(const Diagram& left, const Diagram& right) {
  return combine(left, right, [](bool a, bool b) { return a || b; });
}
inline Diagram operator-(const Diagram& left, const Diagram& right) {
  return combine(left, right, [](bool a, bool b) { return a && !b; });
}
inline Diagram operator~(const Diagram& diagram) {
  return Diagram::all(diagram.order()) - diagram;
}

/// The words of `then` that are in `condition`, and those of `otherwise` that are not.
inline Diagram ite(const Diagram& condition, const Diagram& then, const Diagram& otherwise,
                   const Limits& limits = {}) {
  return combine(combine(condition, then, std::logical_and{}, limits),
                 combine(condition, otherwise, std::less{}, limits), std::logical_or{}, limits);
}

/// Whether both hold the same words, whatever their orders and reductions.
inline bool operator==(const Diagram& left, const Diagram& right) {
  return left.variable_count() == right.variable_count() && left.empty() == right.empty() &&
         left.reduced().layers() == reorder(right, left.order()).layers();
}

}  // namespace dodona::dd
