#pragma once

#include <compare>
#include <cstddef>
#include <functional>
#include <map>
#include <utility>
#include <vector>

#include <dodona/core/index.hpp>

namespace dodona::reach {

/// A sampling instant, from 0.
using Step = Index<struct StepTag>;
using ModeId = Index<struct ModeTag>;

/// A state, input or output, by its position in the model.
struct Symbol {
  /// Noise stands for a number that is not known. Only the models over ranges have any. A kink is
  /// one of those of the Update in which it stands.
  enum class Kind { state, input, output, kink, noise };
  Kind kind = Kind::state;
  std::size_t index = 0;

  friend auto operator<=>(const Symbol&, const Symbol&) = default;
};

/// An affine function of symbols. No term has a coefficient of 0.
struct Expression {
  std::map<Symbol, double> terms{};
  double constant = 0;

  static Expression of(Symbol symbol) { return {{{symbol, 1.0}}}; }

  /// Adds `factor` times `other`, as decimals add: 10.3 - 10 is 0.3.
  Expression& add(double factor, const Expression& other);
  [[nodiscard]] Expression times(double factor) const { return Expression{}.add(factor, *this); }
  [[nodiscard]] bool uses(Symbol::Kind kind) const;
  /// With each symbol replaced by `meaning(symbol)`.
  [[nodiscard]] Expression substitute(const std::function<Expression(Symbol)>& meaning) const;

  friend bool operator==(const Expression&, const Expression&) = default;
};

/// A Boolean combination of linear constraints and tests of the mode. By default it is true.
struct Predicate {
  enum class Kind { all, any, negation, at_most_zero, equals_zero, in_mode };
  Kind kind = Kind::all;
  std::vector<Predicate> parts{};
  Expression expression{};
  ModeId mode{};

  static Predicate constant(bool value) { return {value ? Kind::all : Kind::any}; }
  static Predicate at_most_zero(Expression value) {
    return {Kind::at_most_zero, {}, std::move(value)};
  }
  static Predicate in_mode(ModeId mode) { return {Kind::in_mode, {}, {}, mode}; }
  Predicate operator!() const { return {Kind::negation, {*this}}; }

  [[nodiscard]] bool is_constraint() const {
    return kind == Kind::at_most_zero || kind == Kind::equals_zero;
  }
  [[nodiscard]] bool is_true() const { return kind == Kind::all && parts.empty(); }
  /// The constraints and mode tests in it, from left to right.
  [[nodiscard]] std::vector<const Predicate*> leaves() const;
  /// The operands of its outermost conjunctions, or itself.
  [[nodiscard]] std::vector<Predicate> conjuncts() const;
  [[nodiscard]] bool uses(Symbol::Kind symbol_kind) const;
  /// With each constraint and mode test replaced by `rewrite(leaf)`.
  [[nodiscard]] Predicate map(const std::function<Predicate(const Predicate&)>& rewrite) const;
  [[nodiscard]] Predicate substitute(const std::function<Expression(Symbol)>& meaning) const;

  friend bool operator==(const Predicate&, const Predicate&) = default;
};

}  // namespace dodona::reach
