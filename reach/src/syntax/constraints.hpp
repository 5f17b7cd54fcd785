#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <dodona/core/error.hpp>
#include <dodona/reach/model.hpp>

#include "tokens.hpp"

namespace dodona::reach {

namespace detail {

class Kinks;
class Noise;

/// What the names in a constraint mean. By default there are none.
struct Vocabulary {
  std::function<std::optional<Expression>(const std::string& name)> value = [](const std::string&) {
    return std::optional<Expression>{};
  };
  /// The names to suggest after a miss.
  std::function<std::vector<std::string>()> names = [] { return std::vector<std::string>{}; };
  /// The meaning of `loc(component) == location`. It throws InputError with the bare cause.
  std::function<Predicate(const std::string& component, const std::string& location)> location{};
  /// Rewrites each whole predicate, for names whose meaning depends on the mode.
  std::function<Predicate(Predicate)> finish = std::identity{};
  /// The meaning of a name that follows a quantity, if it is a unit, which multiplies that.
  std::function<std::optional<Expression>(const Token& name)> unit = [](const Token&) {
    return std::optional<Expression>{};
  };
  Semantics semantics = Semantics::current;
  /// If set, it takes the warnings about text that may not mean what it seems to.
  std::vector<std::string>* warnings = nullptr;

  /// If set, functions such as sat may be called, and this takes what they need.
  Kinks* kinks = nullptr;
  /// If set, some names stand for numbers that are known only within bounds.
  Noise* noise = nullptr;
  /// Which bound to take where one such number is wanted. By default none may stand there.
  enum class End { none, low, high } end = End::none;

  void warn(const std::string& warning) const {
    if (warnings != nullptr && std::ranges::count(*warnings, warning) == 0)
      warnings->push_back(warning);
  }
  [[nodiscard]] Vocabulary taking(End which) const {
    Vocabulary copy = *this;
    copy.end = which;
    return copy;
  }
};

/// `names` with one more, which gives way to any that it has already.
Vocabulary with_name(Vocabulary names, const std::string& name, Expression meaning);
Vocabulary constants_of(const std::vector<Parameter>& parameters);
/// The states, inputs, outputs and modes that `model` has now, and then `constants`.
Vocabulary vocabulary_of(const Model& model, const Vocabulary& constants);
/// The same with its parameters.
Vocabulary vocabulary_of(const Model& model);

/// `target := value`, `target = value`, `target' == value`, or a bound such as `target' <= value`.
struct Equation {
  enum class Relation { equals, at_least, at_most };
  std::string target;
  bool primed = false;
  Expression value;
  Relation relation = Relation::equals;
};

Expression parse_expression(std::string_view source, const Vocabulary& names, const Origin& origin);
Predicate parse_predicate(std::string_view source, const Vocabulary& names, const Origin& origin);
/// These two take what they can from the middle of a formula.
Expression read_sum(Tokens& tokens, const Vocabulary& names);
Predicate read_comparison(Tokens& tokens, const Vocabulary& names);
/// The values of a network, whose call `tokens` have next.
std::vector<Expression> read_call(Tokens& tokens, const Vocabulary& names);
/// Equations joined by & or by commas.
std::vector<Equation> parse_equations(std::string_view source, const Vocabulary& names,
                                      const Origin& origin);

}  // namespace detail
}  // namespace dodona::reach
