#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <dodona/core/error.hpp>
#include <dodona/reach/expression.hpp>

namespace dodona::reach {

struct Model;

namespace detail {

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
};

/// The states, inputs, outputs and modes that `model` has now.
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
/// Equations joined by & or by commas.
std::vector<Equation> parse_equations(std::string_view source, const Vocabulary& names,
                                      const Origin& origin);

}  // namespace detail
}  // namespace dodona::reach
