#include "formulas.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <utility>

#include <fmt/format.h>

#include <dodona/reach/detail/events.hpp>
#include <dodona/reach/limits.hpp>
#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>

#include "times.hpp"

namespace dodona::reach {
namespace detail {
namespace {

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

std::size_t size_of(const Formula& formula) {
  std::size_t size = 1;
  for (const Formula& part : formula.parts) size += size_of(part);
  return size;
}

/// How many steps past its own a formula reads, or keeps clear of the model's end.
std::size_t lookahead(const Formula& formula, Step last_step) {
  if (formula.kind == Formula::Kind::until_end) return last_step - formula.window.last;
  const auto [near, far] = formula.window;
  std::size_t most = 0;
  for (std::size_t i = 0; i < formula.parts.size(); ++i) {
    std::size_t own = lookahead(formula.parts[i], last_step);
    if (formula.is_temporal() && i == 0 && far == 0) continue;
    if (formula.kind == Formula::Kind::until) own += i == 0 ? far - 1 : std::size_t{far};
    if (formula.kind == Formula::Kind::since && i == 1) own -= std::min<std::size_t>(own, near);
    most = std::max(most, own);
  }
  return most;
}

/// What is read at step 0 alone needs no until_end.
void fix_windows_at_start(Formula& formula) {
  if (formula.kind == Formula::Kind::until_end) formula.kind = Formula::Kind::until;
  if (formula.is_temporal()) return;
  for (Formula& part : formula.parts) fix_windows_at_start(part);
}

struct Operator {
  enum class Form { plain, dual, one_step, weak };

  std::string_view letter;
  std::string_view word;
  Formula::Kind kind;
  Form form = Form::plain;
};

constexpr auto prefixes =
    std::to_array<Operator>({{"f", "eventually", Formula::Kind::until},
                             {"g", "always", Formula::Kind::until, Operator::Form::dual},
                             {"x", "next", Formula::Kind::until, Operator::Form::one_step},
                             {"o", "once", Formula::Kind::since},
                             {"h", "historically", Formula::Kind::since, Operator::Form::dual},
                             {"y", "prev", Formula::Kind::since, Operator::Form::one_step}});

constexpr auto infixes =
    std::to_array<Operator>({{"u", "until", Formula::Kind::until},
                             {"w", "unless", Formula::Kind::until, Operator::Form::weak},
                             {"s", "since", Formula::Kind::since}});

class FormulaParser {
public:
  /// A comparison that equals none of the model's propositions is appended to `added`, whose
  /// members count on from those. With no `added`, it is out of scope.
  FormulaParser(std::string_view source, const Model& model, Vocabulary constants,
                const Origin& origin, std::vector<Proposition>* added)
      : tokens_(source, origin),
        model_(model),
        last_step_(model.steps),
        names_(model.proposition_names()),
        constants_(std::move(constants)),
        added_(added) {
    constants_.semantics = model.semantics;
  }

  Formula whole() {
    Formula result = implication();
    tokens_.expect_end();
    fix_windows_at_start(result);
    return result;
  }

private:
  [[noreturn]] void out_of_scope(const Token& where, const std::string& cause) const {
    throw OutOfScope(tokens_.describe(where, cause));
  }

  /// Made when first needed, since a model may have very many states.
  const Vocabulary& quantities() {
    return quantities_ ? *quantities_ : quantities_.emplace(vocabulary_of(model_, constants_));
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

  [[nodiscard]] const Operator* operator_among(std::span<const Operator> operators) const {
    const auto found = std::ranges::find_if(operators, [&](const Operator& one) {
      return tokens_.at(one.word) || tokens_.at_word(one.letter) || tokens_.at_word(one.word);
    });
    return found == operators.end() ? nullptr : &*found;
  }

  [[nodiscard]] bool is_proposition(const std::string& name) const {
    return std::ranges::find(names_, name) != names_.end();
  }

  /// The model may have an F or an X of its own. That wins wherever it can stand.
  bool names_an_operand() {
    const Token& name = tokens_.peek();
    if (name.kind != Token::Kind::name || tokens_.at("[", 1)) return false;
    if (is_proposition(name.text) || is_proposition(negated_name(name.text))) return true;
    const bool has_operand = tokens_.at("!", 1) || tokens_.at("(", 1) ||
                             tokens_.peek(1).kind == Token::Kind::name ||
                             tokens_.peek(1).kind == Token::Kind::number;
    if (has_operand) return false;
    if (quantities().value(name.text)) return true;
    return continues_quantity(1) && !tokens_.at("-", 1) && !tokens_.at("+", 1);
  }

  Formula binary() {
    Formula left = unary();
    const Operator* infix = operator_among(infixes);
    if (infix == nullptr) return left;
    return temporal(*infix, std::move(left), &FormulaParser::binary);
  }

  Formula unary() {
    if (const Operator* prefix = operator_among(prefixes); prefix != nullptr && !names_an_operand())
      return temporal(*prefix, {}, &FormulaParser::unary);
    if (!tokens_.accept("!")) return atom();
    const Tokens::Nested nested(tokens_);
    return negated(unary());
  }

  /// Reads an operator, its interval and its right operand.
  Formula temporal(const Operator& sign, Formula left, Formula (FormulaParser::*operand)()) {
    using Form = Operator::Form;
    const Tokens::Nested nested(tokens_);
    const Token& name = tokens_.take();
    Formula result{sign.kind};
    const bool bare = sign.form != Form::one_step && !tokens_.at("[");
    if (sign.form == Form::one_step) {
      result.window = {Step{1}, Step{1}};
    } else if (!bare) {
      read_interval(name, result);
    }
    Formula right = (this->*operand)();
    result.parts.push_back(std::move(left));
    result.parts.push_back(sign.form == Form::dual ? negated(std::move(right)) : std::move(right));
    if (bare) stretch(result);
    if (sign.form == Form::dual) result = negated(std::move(result));
    if (sign.form == Form::weak) result = weakened(name, std::move(result));
    if (const std::size_t reach = lookahead(result, last_step_); reach > last_step_) {
      out_of_scope(name, fmt::format("the formula reads step {}, but the last step is {}", reach,
                                     std::size_t{last_step_}));
    }
    return result;
  }

  /// Gives an operator with no interval the longest one in which its operands can be read.
  void stretch(Formula& formula) const {
    formula.window.last = last_step_;
    if (formula.kind == Formula::Kind::since) return;
    formula.kind = Formula::Kind::until_end;
    formula.window.last = Step{last_step_ - std::max(lookahead(formula.parts[0], last_step_),
                                                     lookahead(formula.parts[1], last_step_))};
    if (formula.window.last == last_step_) formula.overhang[1] = model_.overhang;
  }

  /// f U g, or else f throughout.
  [[nodiscard]] Formula weakened(const Token& name, Formula until) const {
    if (size_of(until.parts[0]) > limit::formula_size) {
      tokens_.fail(name, fmt::format("written out, this passes the limit of {} operators",
                                     limit::formula_size));
    }
    Formula fails = joined(until.kind, {}, negated(until.parts[0]));
    fails.window.last = until.window.last;
    return joined(Formula::Kind::any, std::move(until), negated(std::move(fails)));
  }

  void read_interval(const Token& name, Formula& formula) {
    tokens_.expect("[");
    const double from = bound();
    tokens_.expect(",");
    const double to = bound();
    tokens_.expect("]");
    if (from > to) tokens_.fail(name, "the interval ends before it begins");
    const double first = std::ceil(from);
    const double last = std::floor(to);
    if (first > last) tokens_.fail(name, "no sample lies in this interval");
    formula.window = {Step{static_cast<std::size_t>(first)}, Step{static_cast<std::size_t>(last)}};
    formula.overhang = {first - from, to - last};
  }

  double bound() {
    const Token& start = tokens_.peek();
    const double steps = read_moment(tokens_, model_, constants_);
    if (steps > limit::steps)
      out_of_scope(start, fmt::format("this is past the last step, {}", std::size_t{last_step_}));
    return steps;
  }

  [[nodiscard]] bool continues_quantity(std::size_t ahead) const {
    return std::ranges::any_of(
        std::array{"<=", ">=", "<", ">", "==", "=", "!=", "+", "-", "*", "/", "^"},
        [&](const char* sign) { return tokens_.at(sign, ahead); });
  }

  /// A parenthesis may open a formula or a sum, and what follows its end tells which.
  [[nodiscard]] bool at_comparison() const {
    const Token& first = tokens_.peek();
    if (first.kind == Token::Kind::number || tokens_.at("-") || tokens_.at("+")) return true;
    if (first.kind != Token::Kind::name && !tokens_.at("(")) return false;
    std::size_t ahead = first.kind == Token::Kind::name ? 1 : 0;
    for (std::size_t open = 0;
         (open > 0 || tokens_.at("(", ahead)) && tokens_.peek(ahead).kind != Token::Kind::end;
         ++ahead) {
      if (tokens_.at("(", ahead)) ++open;
      if (tokens_.at(")", ahead) && --open == 0) return continues_quantity(ahead + 1);
    }
    return continues_quantity(ahead);
  }

  Formula atom() {
    if (at_comparison()) return comparison();
    if (tokens_.accept("(")) {
      const Tokens::Nested nested(tokens_);
      Formula inner = implication();
      tokens_.expect(")");
      return inner;
    }
    if (tokens_.peek().kind != Token::Kind::name)
      tokens_.expected("a proposition, a comparison or '('");
    const bool yes = tokens_.at_word("true");
    const bool no = tokens_.at_word("false");
    const Token& name = tokens_.take();
    if (yes || no) return {yes ? Formula::Kind::all : Formula::Kind::any};
    const bool own = is_proposition(name.text);
    const auto found = std::ranges::find(names_, own ? name.text : negated_name(name.text));
    if (found == names_.end()) refuse_name(name);
    Formula read{Formula::Kind::proposition, {}, static_cast<std::size_t>(found - names_.begin())};
    return own ? read : negated(read);
  }

  [[noreturn]] void refuse_name(const Token& name) {
    if (quantities().value(name.text)) {
      tokens_.fail(name, fmt::format("{} is a quantity; compare it, as in {} <= 1",
                                     text::quote(name.text), spell(name.text)));
    }
    const bool has_operand = tokens_.at("[") || tokens_.at("(") || tokens_.at("!") ||
                             tokens_.peek().kind == Token::Kind::name;
    if (has_operand && operator_among(infixes) == nullptr) {
      std::vector<std::string> words(prefixes.size());
      std::ranges::transform(prefixes, words.begin(), &Operator::word);
      tokens_.fail(name,
                   "unknown operator " + text::quote(name.text) + text::suggest(name.text, words));
    }
    out_of_scope(
        name, "unknown proposition " + text::quote(name.text) + text::suggest(name.text, names_));
  }

  /// Equal predicates print alike, however they were written.
  [[nodiscard]] std::string key_of(const Predicate& predicate) const {
    return model_.print(model_.expand(predicate));
  }

  Formula comparison() {
    const Token& start = tokens_.peek();
    Predicate predicate = read_comparison(tokens_, quantities());
    if (constants_.noise != nullptr) return add("#", std::move(predicate));  // Noise has no text.
    if (known_.empty()) {
      for (std::size_t p = 0; p < model_.propositions.size(); ++p)
        known_.emplace(key_of(model_.propositions[p].predicate), p);
    }
    const bool strict = predicate.kind == Predicate::Kind::negation;
    if (const auto same = known_.find(key_of(predicate)); same != known_.end())
      return {Formula::Kind::proposition, {}, same->second};
    if (const auto other = known_.find(key_of(strict ? predicate.parts[0] : !predicate));
        other != known_.end())
      return negated({Formula::Kind::proposition, {}, other->second});

    std::string name = text::replace_all(model_.print(predicate), "`", "");
    if (added_ == nullptr) out_of_scope(start, name + " is none of the propositions");
    known_.emplace(key_of(predicate), names_.size());
    return add(std::move(name), std::move(predicate));
  }

  Formula add(std::string name, Predicate predicate) {
    while (is_proposition(name)) name += '\'';
    added_->push_back({names_.emplace_back(name), std::move(predicate)});
    return {Formula::Kind::proposition, {}, names_.size() - 1};
  }

  Tokens tokens_;
  const Model& model_;
  Step last_step_;
  std::vector<std::string> names_;
  Vocabulary constants_;
  std::optional<Vocabulary> quantities_;
  std::map<std::string, std::size_t> known_;  ///< The propositions, by their keys.
  std::vector<Proposition>* added_;
};

}  // namespace

void set_specification(Model& model, std::string_view source, const Vocabulary& constants,
                       const Origin& origin) {
  std::vector<Proposition> added;
  model.specification = {std::string(source),
                         FormulaParser(source, model, constants, origin, &added).whole()};
  model.propositions.insert(model.propositions.end(), added.begin(), added.end());
}

}  // namespace detail

Specification parse_specification(std::string_view source,
                                  const std::vector<std::string>& propositions, Step last_step,
                                  const Origin& origin) {
  Model model;
  model.steps = last_step;
  for (const std::string& name : propositions) model.propositions.push_back({name, {}});
  return model.parse_specification(source, origin);
}

Specification Model::parse_specification(std::string_view formula, const Origin& from) const {
  return {std::string(formula),
          detail::FormulaParser(formula, *this, detail::constants_of(parameters), from, nullptr)
              .whole()};
}

void Model::set_specification(std::string_view formula, const Origin& from) {
  detail::Vocabulary constants = detail::constants_of(parameters);
  constants.warnings = &warnings;
  detail::set_specification(*this, formula, constants, from);
}

}  // namespace dodona::reach
