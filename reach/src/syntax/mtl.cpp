#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include <dodona/reach/limits.hpp>
#include <dodona/reach/mtl.hpp>
#include <dodona/text/scan.hpp>

#include "tokens.hpp"

namespace dodona::reach {
namespace {

using detail::Token;
using detail::Tokens;

Formula joined(Formula::Kind kind, Formula left, Formula right) {
  Formula result{kind};
  result.parts.push_back(std::move(left));
  result.parts.push_back(std::move(right));
  return result;
}

Formula negated(Formula operand) {
  Formula result{Formula::Kind::negation};
  result.parts.push_back(std::move(operand));
  return result;
}

/// How many steps past its own a formula reads.
std::size_t lookahead(const Formula& formula) {
  if (formula.kind == Formula::Kind::until) {
    const std::size_t last = formula.window.last;
    const std::size_t left = last == 0 ? 0 : last - 1 + lookahead(formula.parts[0]);
    return std::max(left, last + lookahead(formula.parts[1]));
  }
  std::size_t most = 0;
  for (const Formula& part : formula.parts) most = std::max(most, lookahead(part));
  return most;
}

class FormulaParser {
public:
  FormulaParser(std::string_view source, const std::vector<std::string>& names, Step last_step,
                const Origin& origin)
      : tokens_(source, origin), names_(names), last_step_(last_step) {}

  Formula whole() {
    Formula result = implication();
    tokens_.expect_end();
    return result;
  }

private:
  [[noreturn]] void out_of_scope(const Token& where, const std::string& cause) const {
    throw OutOfScope(tokens_.describe(where, cause));
  }

  Formula implication() {
    Formula premise = list(Formula::Kind::any, "|", &FormulaParser::conjunction);
    if (!tokens_.accept("->")) return premise;
    const Tokens::Nested nested(tokens_);
    return joined(Formula::Kind::any, negated(std::move(premise)), implication());
  }

  Formula conjunction() { return list(Formula::Kind::all, "&", &FormulaParser::binary); }

  Formula list(Formula::Kind kind, std::string_view sign, Formula (FormulaParser::*operand)()) {
    Formula result{kind};
    do {
      result.parts.push_back((this->*operand)());
    } while (tokens_.accept(sign));
    if (result.parts.size() == 1) return std::move(result.parts.front());
    return result;
  }

  /// A proposition may be called F, G or U: it is the operator only before a bracket.
  [[nodiscard]] bool at_operator(std::string_view letter, std::string_view word) const {
    if (tokens_.at(word)) return true;
    if (!tokens_.at_word(letter) && !tokens_.at_word(word)) return false;
    return tokens_.at("[", 1) || !is_proposition(tokens_.peek().text);
  }

  [[nodiscard]] bool is_proposition(const std::string& name) const {
    return std::ranges::find(names_, name) != names_.end();
  }

  Formula binary() {
    Formula left = unary();
    if (!at_operator("u", "until")) return left;
    return until(std::move(left), &FormulaParser::binary, false);
  }

  Formula unary() {
    if (at_operator("f", "eventually")) return until({}, &FormulaParser::unary, false);
    if (at_operator("g", "always")) return negated(until({}, &FormulaParser::unary, true));
    if (!tokens_.accept("!")) return atom();
    const Tokens::Nested nested(tokens_);
    return negated(unary());
  }

  /// Reads an operator, its window and its right operand.
  Formula until(Formula left, Formula (FormulaParser::*operand)(), bool negate_right) {
    const Tokens::Nested nested(tokens_);
    const Token& name = tokens_.take();
    if (!tokens_.accept("["))
      tokens_.expected("an interval of steps, as in " + name.text + "[0,10]");
    const Step first = bound();
    tokens_.expect(",");
    const Step last = bound();
    tokens_.expect("]");
    if (first > last) tokens_.fail(name, "the interval ends before it begins");

    Formula right = (this->*operand)();
    Formula result = joined(Formula::Kind::until, std::move(left),
                            negate_right ? negated(std::move(right)) : std::move(right));
    result.window = {first, last};
    if (const std::size_t reach = lookahead(result); reach > last_step_) {
      out_of_scope(name, fmt::format("the formula reads step {}, but the last step is {}", reach,
                                     std::size_t{last_step_}));
    }
    return result;
  }

  Step bound() {
    if (tokens_.at_word("steps")) {
      tokens_.take();
      return last_step_;
    }
    const auto value = text::parse_count(tokens_.peek().text);
    if (!value) tokens_.expected("a whole number of steps");
    if (*value > limit::steps) {
      out_of_scope(tokens_.peek(),
                   fmt::format("this is past the last step, {}", std::size_t{last_step_}));
    }
    tokens_.take();
    return Step{*value};
  }

  Formula atom() {
    if (tokens_.accept("(")) {
      const Tokens::Nested nested(tokens_);
      Formula inner = implication();
      tokens_.expect(")");
      return inner;
    }
    if (tokens_.peek().kind != Token::Kind::name) tokens_.expected("a proposition or '('");
    const bool yes = tokens_.at_word("true");
    const bool no = tokens_.at_word("false");
    const Token& name = tokens_.take();
    if (yes || no) return {yes ? Formula::Kind::all : Formula::Kind::any};
    const auto found = std::ranges::find(names_, name.text);
    if (found == names_.end()) {
      out_of_scope(
          name, "unknown proposition " + text::quote(name.text) + text::suggest(name.text, names_));
    }
    return {Formula::Kind::proposition, {}, static_cast<std::size_t>(found - names_.begin())};
  }

  Tokens tokens_;
  const std::vector<std::string>& names_;
  Step last_step_;
};

void collect_steps(const Formula& formula, StepRange steps,
                   std::vector<std::vector<StepRange>>& read) {
  if (formula.kind == Formula::Kind::proposition) {
    read.at(formula.proposition).push_back(steps);
  } else if (formula.kind == Formula::Kind::until) {
    if (formula.window.last > 0) collect_steps(formula.parts[0], left_steps(formula, steps), read);
    collect_steps(formula.parts[1], right_steps(formula, steps), read);
  } else {
    for (const Formula& part : formula.parts) collect_steps(part, steps, read);
  }
}

}  // namespace

Specification parse_specification(std::string_view source,
                                  const std::vector<std::string>& propositions, Step last_step,
                                  const Origin& origin) {
  return {std::string(source), FormulaParser(source, propositions, last_step, origin).whole()};
}

StepRange left_steps(const Formula& until, StepRange steps) {
  return {steps.first, Step{steps.last + until.window.last - 1}};
}

StepRange right_steps(const Formula& until, StepRange steps) {
  return {Step{steps.first + until.window.first}, Step{steps.last + until.window.last}};
}

std::vector<std::vector<StepRange>> steps_read(const Formula& formula, std::size_t propositions) {
  std::vector<std::vector<StepRange>> read(propositions);
  collect_steps(formula, {}, read);
  for (std::vector<StepRange>& ranges : read) {
    std::sort(ranges.begin(), ranges.end(),
              [](StepRange a, StepRange b) { return a.first < b.first; });
    std::vector<StepRange> merged;
    for (const StepRange range : ranges) {
      if (merged.empty() || range.first > merged.back().last + 1) merged.push_back(range);
      merged.back().last = std::max(merged.back().last, range.last);
    }
    ranges = std::move(merged);
  }
  return read;
}

}  // namespace dodona::reach
