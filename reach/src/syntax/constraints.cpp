#include "constraints.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include <dodona/text/scan.hpp>

#include "kinks.hpp"
#include "noise.hpp"
#include "piecewise.hpp"
#include "tokens.hpp"

namespace dodona::reach::detail {
namespace {

std::optional<double> call(const std::string& function, double argument) {
  if (function == "sqrt") return std::sqrt(argument);
  if (function == "exp") return std::exp(argument);
  if (function == "log") return std::log(argument);
  if (function == "sin") return std::sin(argument);
  if (function == "cos") return std::cos(argument);
  if (function == "tan") return std::tan(argument);
  if (function == "abs") return std::abs(argument);
  return std::nullopt;
}

bool is_pi(const std::string& name) {
  return name == "pi" || name == "π";
}

/// A small whole power is a product, so that 0.1^2 is 0.01.
Tracked raised(Tracked base, double exponent) {
  constexpr double most_factors = 64;
  const double plain = std::pow(base.value, exponent);
  if (exponent != std::trunc(exponent) || std::abs(exponent) > most_factors) return {plain};
  Tracked product{1};
  for (int left = std::abs(static_cast<int>(exponent)); left > 0; --left) product = product * base;
  product = (exponent < 0 ? Tracked{1} / product : product).normalized();
  return std::isnormal(product.value) ? product : Tracked{plain};
}

/// Recursive descent over one grammar for sums and conditions, since a parenthesis may open either.
class ConstraintParser {
public:
  ConstraintParser(Tokens& tokens, const Vocabulary& names) : tokens_(tokens), names_(names) {}

  Expression leading_sum() { return as_expression(sum()); }

  Predicate leading_comparison() {
    in_formula_ = true;
    return at_mode_test() ? mode_test() : as_predicate(comparison());
  }

  std::vector<Expression> leading_call() {
    const Token& name = tokens_.take();
    if (names_.kinks == nullptr || !names_.kinks->has(name.text))
      tokens_.fail(name, "only a network gives several values");
    return kink_values(name);
  }

  Expression whole_expression() {
    Expression result = as_expression(sum());
    tokens_.expect_end();
    return result;
  }

  Predicate whole_predicate() {
    Value result = disjunction();
    tokens_.expect_end();
    return names_.finish(as_predicate(std::move(result)));
  }

  std::vector<Equation> equations() {
    std::vector<Equation> result;
    do {
      add_equations(result);
    } while (tokens_.accept("&") || tokens_.accept(","));
    tokens_.expect_end();
    return result;
  }

private:
  /// A quantity or a condition.
  struct Value {
    Value(const Token* from, Tracked number) : start(from), quantity{{{}, number}} {}
    Value(const Token* from, Piecewise any) : start(from), quantity(std::move(any)) {}
    Value(const Token* from, Predicate holds)
        : start(from), condition(std::move(holds)), is_condition(true) {}

    const Token* start;
    Piecewise quantity{};
    Predicate condition{};
    bool is_condition = false;
  };

  /// Takes an inequality's sign, and says what that makes of the quantity on its left.
  std::optional<Equation::Relation> accept_inequality() {
    if (tokens_.accept("<=") || tokens_.accept("<")) return Equation::Relation::at_most;
    if (tokens_.accept(">=") || tokens_.accept(">")) return Equation::Relation::at_least;
    return std::nullopt;
  }

  /// One of x' == y, x := y, x := [0, 1], x' <= 1 and 0 <= x' <= 1.
  void add_equations(std::vector<Equation>& into) {
    using Relation = Equation::Relation;
    const std::string unsupported =
        "only forms such as x' == y, x := y and 0 <= x' <= 1 are supported here";
    std::optional<Equation> before;
    if (!tokens_.at("'", 1) && !tokens_.at(":=", 1) && !tokens_.at("=", 1)) {
      Expression bound = as_expression(sum());
      const auto relation = accept_inequality();
      if (!relation || !tokens_.at("'", 1)) tokens_.fail(tokens_.peek(), unsupported);
      before = {"", true, std::move(bound),
                relation == Relation::at_most ? Relation::at_least : Relation::at_most};
    }
    if (tokens_.peek().kind != Token::Kind::name) tokens_.expected("the name of a variable");
    const std::string target = tokens_.take().text;
    const bool primed = tokens_.accept("'");
    const auto add = [&](Relation relation) {
      into.push_back({target, primed, as_expression(sum()), relation});
    };
    if (before) into.push_back({target, primed, before->value, before->relation});
    if (const auto relation = accept_inequality()) return add(*relation);
    if (before) return;
    if (!tokens_.accept(":=") && !tokens_.accept("=") && !tokens_.accept("=="))
      tokens_.fail(tokens_.peek(), unsupported);
    if (!tokens_.accept("[")) return add(Relation::equals);
    add(Relation::at_least);
    tokens_.expect(",");
    add(Relation::at_most);
    tokens_.expect("]");
  }

  Piecewise as_quantity(Value value) const {
    if (value.is_condition) tokens_.fail(*value.start, "expected a quantity, not a condition");
    require_finite(value.quantity, *value.start);
    return std::move(value.quantity);
  }

  Expression as_expression(Value value) const {
    if (!value.quantity.parts.empty())
      tokens_.fail(*value.start,
                   "this is not linear: abs of a variable may stand only in a comparison");
    return as_quantity(std::move(value)).linear.rounded();
  }

  Predicate as_predicate(Value value) const {
    if (!value.is_condition) tokens_.fail(*value.start, "expected a comparison, such as x <= 1");
    return std::move(value.condition);
  }

  void require_finite(const Piecewise& quantity, const Token& where) const {
    if (!quantity.finite()) tokens_.fail(where, "the value is not a finite number");
  }

  void require_few(std::size_t pieces, const Token& where) const {
    constexpr std::size_t most_pieces = 1024;
    if (pieces > most_pieces)
      tokens_.fail(where,
                   "the abs terms here make more than " + std::to_string(most_pieces) + " cases");
  }

  Value joined(Predicate::Kind kind, std::string_view sign, Value (ConstraintParser::*operand)()) {
    Value first = (this->*operand)();
    if (!tokens_.at(sign)) return first;
    const Token* start = first.start;
    Predicate result{kind, {as_predicate(std::move(first))}};
    while (tokens_.accept(sign)) result.parts.push_back(as_predicate((this->*operand)()));
    return {start, std::move(result)};
  }

  Value disjunction() { return joined(Predicate::Kind::any, "|", &ConstraintParser::conjunction); }
  Value conjunction() { return joined(Predicate::Kind::all, "&", &ConstraintParser::negation); }

  Value negation() {
    const Token& start = tokens_.peek();
    if (!tokens_.accept("!")) return at_mode_test() ? Value{&start, mode_test()} : comparison();
    const Tokens::Nested nested(tokens_);
    return {&start, !as_predicate(negation())};
  }

  [[nodiscard]] bool at_mode_test() const {
    return (tokens_.at_word("loc") || tokens_.at_word("mode")) &&
           (tokens_.at("(", 1) || !names_.value(tokens_.peek().text));
  }

  Predicate mode_test() {
    const Token& start = tokens_.take();
    if (!names_.location) tokens_.fail(start, "the mode cannot be tested here");
    std::string component;
    if (tokens_.accept("(")) {
      if (tokens_.peek().kind == Token::Kind::name) component = tokens_.take().text;
      tokens_.expect(")");
    }
    const bool differs = tokens_.accept("!=");
    if (!differs && !tokens_.accept("=")) tokens_.expect("==");
    if (tokens_.peek().kind != Token::Kind::name && tokens_.peek().kind != Token::Kind::number) {
      tokens_.expected("the name of a mode");
    }
    const Token& location = tokens_.take();
    try {
      const Predicate test = names_.location(component, location.text);
      return differs ? !test : test;
    } catch (const InputError& error) {
      tokens_.fail(location, error.what());
    }
  }

  [[nodiscard]] bool at_relation() const {
    return std::ranges::any_of(std::array{"<=", ">=", "<", ">", "==", "=", "!="},
                               [&](const char* sign) { return tokens_.at(sign); });
  }

  /// A chain such as a <= x <= b is a conjunction.
  Value comparison() {
    Value first = sum();
    if (!at_relation()) return first;
    const Token* start = first.start;
    Predicate chain;
    for (Piecewise left = as_quantity(std::move(first)); at_relation();) {
      const Token& relation = tokens_.take();
      Piecewise right = as_quantity(sum());
      require_few(left.pieces() * right.pieces(), relation);
      require_finite(left.add({-1}, right), relation);
      chain.parts.push_back(left.compared(relation.text));
      left = std::move(right);
    }
    return {start, chain.parts.size() == 1 ? std::move(chain.parts.front()) : std::move(chain)};
  }

  Value sum() {
    Value first = product();
    if (!tokens_.at("+") && !tokens_.at("-")) return first;
    const Token* start = first.start;
    Piecewise total = as_quantity(std::move(first));
    while (tokens_.at("+") || tokens_.at("-")) {
      const Token& sign = tokens_.take();
      const Piecewise term = as_quantity(product());
      require_few(total.pieces() * term.pieces(), sign);
      total.add({sign.text == "+" ? 1.0 : -1.0}, term);
    }
    return {start, std::move(total)};
  }

  /// Whether it is a number that is known only within bounds.
  [[nodiscard]] bool is_uncertain(const Piecewise& quantity) const {
    return names_.noise != nullptr && quantity.parts.empty() && !quantity.is_constant() &&
           names_.noise->is_number(quantity.linear.rounded());
  }

  /// As in 2x, 2(x + y) and (t + 1)ms. In a formula, the U of "x <= 1 U p" is none.
  [[nodiscard]] bool at_implied_factor() const {
    const Token& next = tokens_.peek();
    if (next.kind != Token::Kind::name) return after_number_ && tokens_.at("(");
    if (!after_number_) return false;
    if (!in_formula_) return true;
    const bool has_operand = tokens_.at("[", 1) || tokens_.at("!", 1) || tokens_.at("(", 1);
    return call(next.text, 1) || (!has_operand && (names_.value(next.text) || is_pi(next.text)));
  }

  Piecewise take_unit(const Expression& meaning) {
    tokens_.take();
    after_number_ = false;
    return Piecewise::of(meaning);
  }

  Value product() {
    Value result = signed_factor();
    while (true) {
      const Token& sign = tokens_.peek();
      const auto unit = sign.kind == Token::Kind::name ? names_.unit(sign) : std::nullopt;
      bool divides = tokens_.accept("/");
      if (!divides && !unit && !at_implied_factor() && !tokens_.accept("*")) return result;
      const Piecewise left = as_quantity(result);
      Piecewise right = unit ? take_unit(*unit) : as_quantity(signed_factor());
      if (is_uncertain(right) && std::exchange(divides, false))
        right = Piecewise::of(names_.noise->reciprocal(right.linear.rounded()));
      if (!divides && (is_uncertain(left) || is_uncertain(right))) {
        result.quantity = is_uncertain(left) ? right.times(left.linear.rounded(), *names_.noise)
                                             : left.times(right.linear.rounded(), *names_.noise);
        continue;
      }
      if (!right.is_constant() && (divides || !left.is_constant())) {
        tokens_.fail(sign, "this is not linear: a variable may be multiplied by a constant only");
      }
      if (divides && right.linear.constant.value == 0) tokens_.fail(sign, "division by zero");
      result.quantity = divides               ? left.times(Tracked{1} / right.linear.constant)
                        : right.is_constant() ? left.times(right.linear.constant)
                                              : right.times(left.linear.constant);
    }
  }

  Value signed_factor() {
    if (!tokens_.at("-") && !tokens_.at("+")) return power();
    const Tokens::Nested nested(tokens_);
    const Token& sign = tokens_.take();
    return {&sign, as_quantity(signed_factor()).times({sign.text == "-" ? -1.0 : 1.0})};
  }

  Value power() {
    Value result = primary();
    if (!tokens_.at("^")) return result;
    const Tokens::Nested nested(tokens_);
    const Token& sign = tokens_.take();
    const Piecewise base = as_quantity(result);
    const Piecewise exponent = as_quantity(signed_factor());
    if (is_uncertain(base) || is_uncertain(exponent)) {
      return {result.start,
              Piecewise::of(names_.noise->power(base.linear.rounded(), exponent.linear.rounded()))};
    }
    if (!base.is_constant() || !exponent.is_constant()) {
      tokens_.fail(sign,
                   "this is not linear: only constants may have powers; in place of an "
                   "ellipsoid, write a box, a polytope or a zonotope");
    }
    return {result.start, raised(base.linear.constant, exponent.linear.constant.value)};
  }

  Value primary() {
    const Token& token = tokens_.peek();
    Value result = token.kind == Token::Kind::number ? Value{&token, number()}
                   : token.kind == Token::Kind::name ? named()
                                                     : parenthesis();
    after_number_ = token.kind == Token::Kind::number;
    return result;
  }

  Value parenthesis() {
    const Token& start = tokens_.peek();
    if (!tokens_.accept("(")) tokens_.expected("a number, a name or '('");
    const Tokens::Nested nested(tokens_);
    Value inner = disjunction();
    tokens_.expect(")");
    inner.start = &start;
    return inner;
  }

  Tracked number() {
    const Token& token = tokens_.take();
    const std::size_t exponent = token.text.find_first_of("eE");
    if (exponent != std::string::npos && names_.value(token.text.substr(exponent))) {
      tokens_.fail(token, text::quote(token.text) + " could be a number or a product with " +
                              text::quote(token.text.substr(exponent)) +
                              "; write e+ or put in a *");
    }
    return Tracked::written(token.text, text::parse_number(token.text).value_or(NAN));
  }

  /// Of the function `name`, whose arguments come next.
  std::vector<Expression> kink_values(const Token& name) {
    const Tokens::Nested nested(tokens_);
    const bool chooses = name.text == "if";
    tokens_.expect("(");
    const Predicate condition = chooses ? as_predicate(disjunction()) : Predicate{};
    if (chooses) tokens_.expect(",");
    std::vector<Expression> arguments{as_expression(sum())};
    while (tokens_.accept(",")) arguments.push_back(as_expression(sum()));
    tokens_.expect(")");
    if (chooses && arguments.size() != 2)
      tokens_.fail(name, "if takes a comparison and two values, as in if(x >= 0, a, b)");
    try {
      if (chooses) return {names_.kinks->choose(condition, arguments[0], arguments[1])};
      return names_.kinks->call(name.text, std::move(arguments));
    } catch (const InputError& error) {
      tokens_.fail(name, error.what());
    }
  }

  Value named() {
    for (const bool value : {false, true}) {
      if (tokens_.at_word(value ? "true" : "false")) {
        return {&tokens_.take(), Predicate::constant(value)};
      }
    }
    const Token& name = tokens_.take();
    if (tokens_.at("'")) tokens_.fail(name, "a derivative or a next value is not supported here");
    if (auto meaning = names_.value(name.text)) return {&name, Piecewise::of(*meaning)};
    if (is_pi(name.text)) return {&name, Tracked{std::numbers::pi}};
    if (tokens_.at("(") && names_.kinks != nullptr && names_.kinks->has(name.text)) {
      const std::vector<Expression> values = kink_values(name);
      if (values.size() != 1)
        tokens_.fail(name, "this network has " + std::to_string(values.size()) +
                               " outputs; assign them as in u1, u2 = " + name.text + "(...)");
      return {&name, Piecewise::of(values[0])};
    }
    if (tokens_.at("(") && !call(name.text, 1) && Kinks::is_built_in(name.text))
      tokens_.fail(
          name,
          name.text +
              " may stand only in a controller's code, or in the equations of a discrete model");
    if (!tokens_.at("(") || !call(name.text, 1)) {
      tokens_.fail(name, "unknown name " + text::quote(name.text) +
                             text::suggest(name.text, names_.names()));
    }
    const Piecewise argument = as_quantity(parenthesis());
    if (is_uncertain(argument))
      return {&name, Piecewise::of(names_.noise->call(name.text, argument.linear.rounded()))};
    if (name.text == "abs" && !argument.is_constant()) {
      require_few(2 * argument.pieces(), name);
      return {&name, argument.magnitude()};
    }
    if (!argument.is_constant()) {
      tokens_.fail(name, "this is not linear: " + name.text + " may be applied to a constant only");
    }
    return {&name, Tracked::meant(call(name.text, argument.linear.constant.value).value_or(NAN))};
  }

  Tokens& tokens_;
  const Vocabulary& names_;
  bool after_number_ = false;
  bool in_formula_ = false;
};

}  // namespace

Expression parse_expression(std::string_view source, const Vocabulary& names,
                            const Origin& origin) {
  Tokens tokens(source, origin);
  return ConstraintParser(tokens, names).whole_expression();
}

Predicate parse_predicate(std::string_view source, const Vocabulary& names, const Origin& origin) {
  Tokens tokens(source, origin);
  return ConstraintParser(tokens, names).whole_predicate();
}

Expression read_sum(Tokens& tokens, const Vocabulary& names) {
  return ConstraintParser(tokens, names).leading_sum();
}

Predicate read_comparison(Tokens& tokens, const Vocabulary& names) {
  return ConstraintParser(tokens, names).leading_comparison();
}

std::vector<Expression> read_call(Tokens& tokens, const Vocabulary& names) {
  return ConstraintParser(tokens, names).leading_call();
}

std::vector<Equation> parse_equations(std::string_view source, const Vocabulary& names,
                                      const Origin& origin) {
  Tokens tokens(source, origin);
  return ConstraintParser(tokens, names).equations();
}

}  // namespace dodona::reach::detail
