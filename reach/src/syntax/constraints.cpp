#include "constraints.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>
#include <variant>

#include <dodona/text/scan.hpp>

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

/// left `relation` right, where `difference` is left - right.
Predicate compare(const std::string& relation, const Expression& difference) {
  if (relation == "<=") return Predicate::at_most_zero(difference);
  if (relation == ">=") return Predicate::at_most_zero(difference.times(-1));
  if (relation == "<") return !Predicate::at_most_zero(difference.times(-1));
  if (relation == ">") return !Predicate::at_most_zero(difference);
  const Predicate equal{Predicate::Kind::equals_zero, {}, difference};
  return relation == "!=" ? !equal : equal;
}

/// Recursive descent over one grammar for sums and conditions, since a parenthesis may open either.
class ConstraintParser {
public:
  ConstraintParser(std::string_view source, const Vocabulary& names, const Origin& origin)
      : tokens_(source, origin), names_(names) {}

  Expression whole_expression() {
    Expression result = as_expression(sum());
    tokens_.expect_end();
    return result;
  }

  Predicate whole_predicate() {
    Value result = disjunction();
    tokens_.expect_end();
    return as_predicate(std::move(result));
  }

  std::vector<Equation> equations() {
    std::vector<Equation> result;
    do {
      if (tokens_.peek().kind != Token::Kind::name) tokens_.expected("the name of a variable");
      Equation equation{tokens_.take().text, tokens_.accept("'"), {}};
      if (!tokens_.accept(":=") && !tokens_.accept("=") &&
          !(equation.primed && tokens_.accept("=="))) {
        tokens_.fail(tokens_.peek(), "only equations such as x' == y or x := y are supported here");
      }
      equation.value = as_expression(sum());
      result.push_back(std::move(equation));
    } while (tokens_.accept("&") || tokens_.accept(","));
    tokens_.expect_end();
    return result;
  }

private:
  struct Value {
    const Token* start;
    std::variant<Expression, Predicate> held;
  };

  Expression as_expression(Value value) const {
    auto* expression = std::get_if<Expression>(&value.held);
    if (expression == nullptr) tokens_.fail(*value.start, "expected a quantity, not a condition");
    require_finite(*expression, *value.start);
    return std::move(*expression);
  }

  Predicate as_predicate(Value value) const {
    auto* predicate = std::get_if<Predicate>(&value.held);
    if (predicate == nullptr) tokens_.fail(*value.start, "expected a comparison, such as x <= 1");
    return std::move(*predicate);
  }

  void require_finite(const Expression& expression, const Token& where) const {
    const auto finite = [](const auto& term) { return std::isfinite(term.second); };
    if (!std::isfinite(expression.constant) || !std::ranges::all_of(expression.terms, finite)) {
      tokens_.fail(where, "the value is not a finite number");
    }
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
    for (Expression left = as_expression(std::move(first)); at_relation();) {
      const Token& relation = tokens_.take();
      Expression right = as_expression(sum());
      require_finite(left.add(-1, right), relation);
      chain.parts.push_back(compare(relation.text, left));
      left = std::move(right);
    }
    return {start, chain.parts.size() == 1 ? std::move(chain.parts.front()) : std::move(chain)};
  }

  Value sum() {
    Value first = product();
    if (!tokens_.at("+") && !tokens_.at("-")) return first;
    const Token* start = first.start;
    Expression total = as_expression(std::move(first));
    while (tokens_.at("+") || tokens_.at("-")) {
      const double sign = tokens_.take().text == "+" ? 1 : -1;
      total.add(sign, as_expression(product()));
    }
    return {start, std::move(total)};
  }

  Value product() {
    Value result = signed_factor();
    while (true) {
      const Token& sign = tokens_.peek();
      const bool divides = tokens_.accept("/");
      const bool implied = after_number_ && (sign.kind == Token::Kind::name || tokens_.at("("));
      if (!divides && !implied && !tokens_.accept("*")) return result;
      const Expression left = as_expression(result);
      const Expression right = as_expression(signed_factor());
      if (!right.terms.empty() && (divides || !left.terms.empty())) {
        tokens_.fail(sign, "this is not linear: a variable may be multiplied by a constant only");
      }
      if (divides && right.constant == 0) tokens_.fail(sign, "division by zero");
      result.held = divides               ? divided(left, right.constant)
                    : right.terms.empty() ? left.times(right.constant)
                                          : right.times(left.constant);
    }
  }

  static Expression divided(Expression value, double divisor) {
    for (auto& term : value.terms) term.second /= divisor;
    value.constant /= divisor;
    return value.times(1);
  }

  Value signed_factor() {
    if (!tokens_.at("-") && !tokens_.at("+")) return power();
    const Tokens::Nested nested(tokens_);
    const Token& sign = tokens_.take();
    return {&sign, as_expression(signed_factor()).times(sign.text == "-" ? -1 : 1)};
  }

  Value power() {
    Value result = primary();
    if (!tokens_.at("^")) return result;
    const Tokens::Nested nested(tokens_);
    const Token& sign = tokens_.take();
    const Expression base = as_expression(result);
    const Expression exponent = as_expression(signed_factor());
    if (!base.terms.empty() || !exponent.terms.empty()) {
      tokens_.fail(sign, "this is not linear: only constants may have powers");
    }
    return {result.start, Expression{{}, std::pow(base.constant, exponent.constant)}};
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
    return {&start, std::move(inner.held)};
  }

  Expression number() {
    const Token& token = tokens_.take();
    const std::size_t exponent = token.text.find_first_of("eE");
    if (exponent != std::string::npos && names_.value(token.text.substr(exponent))) {
      tokens_.fail(token, text::quote(token.text) + " could be a number or a product with " +
                              text::quote(token.text.substr(exponent)) +
                              "; write e+ or put in a *");
    }
    return {{}, text::parse_number(token.text).value_or(NAN)};
  }

  Value named() {
    for (const bool value : {false, true}) {
      if (tokens_.at_word(value ? "true" : "false")) {
        return {&tokens_.take(), Predicate::constant(value)};
      }
    }
    const Token& name = tokens_.take();
    if (tokens_.at("'")) tokens_.fail(name, "a derivative or a next value is not supported here");
    if (auto meaning = names_.value(name.text)) return {&name, std::move(*meaning)};
    if (name.text == "pi" || name.text == "π") return {&name, Expression{{}, std::numbers::pi}};
    if (!tokens_.at("(") || !call(name.text, 1)) {
      tokens_.fail(name, "unknown name " + text::quote(name.text) +
                             text::suggest(name.text, names_.names()));
    }
    const Expression argument = as_expression(parenthesis());
    if (!argument.terms.empty()) {
      tokens_.fail(name, "this is not linear: " + name.text + " may be applied to a constant only");
    }
    return {&name, Expression{{}, call(name.text, argument.constant).value_or(NAN)}};
  }

  Tokens tokens_;
  const Vocabulary& names_;
  bool after_number_ = false;  ///< So that 2x and 2(x + y) are products.
};

}  // namespace

Expression parse_expression(std::string_view source, const Vocabulary& names,
                            const Origin& origin) {
  return ConstraintParser(source, names, origin).whole_expression();
}

Predicate parse_predicate(std::string_view source, const Vocabulary& names, const Origin& origin) {
  return ConstraintParser(source, names, origin).whole_predicate();
}

std::vector<Equation> parse_equations(std::string_view source, const Vocabulary& names,
                                      const Origin& origin) {
  return ConstraintParser(source, names, origin).equations();
}

}  // namespace dodona::reach::detail
