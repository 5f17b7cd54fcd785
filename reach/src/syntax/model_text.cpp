#include <algorithm>
#include <cmath>
#include <memory>
#include <unordered_map>

#include <fmt/format.h>

#include <dodona/reach/model.hpp>
#include <dodona/text/scan.hpp>

#include "constraints.hpp"
#include "tokens.hpp"

namespace dodona::reach {

detail::Vocabulary detail::with_name(Vocabulary names, const std::string& name,
                                     Expression meaning) {
  names.value = [known = std::move(names.value), name,
                 meaning = std::move(meaning)](const std::string& asked) {
    const std::optional<Expression> found = known(asked);
    return !found && asked == name ? meaning : found;
  };
  names.names = [known = std::move(names.names), name] {
    std::vector<std::string> all = known();
    all.push_back(name);
    return all;
  };
  return names;
}

detail::Vocabulary detail::constants_of(const std::vector<Parameter>& parameters) {
  Vocabulary constants;
  constants.value = [parameters](const std::string& name) -> std::optional<Expression> {
    const auto found = std::ranges::find(parameters, name, &Parameter::name);
    if (found == parameters.end()) return std::nullopt;
    return Expression{{}, found->value};
  };
  constants.names = [parameters] {
    std::vector<std::string> all(parameters.size());
    std::ranges::transform(parameters, all.begin(), &Parameter::name);
    return all;
  };
  return constants;
}

detail::Vocabulary detail::vocabulary_of(const Model& model) {
  return vocabulary_of(model, constants_of(model.parameters));
}

detail::Vocabulary detail::vocabulary_of(const Model& model, const Vocabulary& constants) {
  auto symbols = std::make_shared<std::unordered_map<std::string, Symbol>>();
  auto names = std::make_shared<std::vector<std::string>>();
  const auto declare = [&](Symbol::Kind kind, std::size_t count) {
    for (std::size_t i = 0; i < count; ++i) {
      symbols->emplace(names->emplace_back(model.name_of({kind, i})), Symbol{kind, i});
    }
  };
  declare(Symbol::Kind::state, model.states.size());
  declare(Symbol::Kind::input, model.inputs.size());
  declare(Symbol::Kind::output, model.outputs.size());
  std::vector<std::string> modes;
  for (const Mode& mode : model.modes) modes.push_back(mode.name);

  std::ranges::copy(constants.names(), std::back_inserter(*names));

  Vocabulary vocabulary = constants;
  vocabulary.value = [symbols, constant = constants.value](const std::string& name) {
    const auto found = symbols->find(name);
    return found == symbols->end() ? constant(name) : Expression::of(found->second);
  };
  vocabulary.names = [names] { return *names; };
  vocabulary.location = [modes](const std::string& /*component*/, const std::string& name) {
    for (ModeId mode; mode < modes.size(); ++mode) {
      if (modes[mode] == name) return Predicate::in_mode(mode);
    }
    throw InputError("unknown mode " + text::quote(name) + text::suggest(name, modes));
  };
  return vocabulary;
}

Expression Model::parse_expression(std::string_view source, const Origin& from) const {
  return detail::parse_expression(source, detail::vocabulary_of(*this), from);
}

Predicate Model::parse_predicate(std::string_view source, const Origin& from) const {
  return detail::parse_predicate(source, detail::vocabulary_of(*this), from);
}

std::string Model::print(const Expression& expression) const {
  std::string out;
  const auto append = [&](double factor, const std::string& symbol) {
    out += out.empty() ? (factor < 0 ? "-" : "") : (factor < 0 ? " - " : " + ");
    if (symbol.empty() || std::abs(factor) != 1) {
      out += fmt::format("{}{}", std::abs(factor), symbol.empty() ? "" : "*");
    }
    out += symbol;
  };
  for (const auto& [symbol, factor] : expression.terms)
    append(factor,
           detail::spell(symbol.kind == Symbol::Kind::kink ? fmt::format("#{}", symbol.index + 1)
                                                           : name_of(symbol)));
  if (expression.constant != 0 || out.empty()) append(expression.constant, "");
  return out;
}

std::string Model::print(const Predicate& predicate) const {
  using Kind = Predicate::Kind;
  if (predicate.kind == Kind::in_mode)
    return "loc() == " + detail::spell(modes.at(predicate.mode).name);
  if (predicate.kind == Kind::negation) return "!(" + print(predicate.parts.at(0)) + ")";
  if (predicate.is_constraint()) {
    const Threshold threshold = threshold_of(predicate);
    const char* relation = predicate.kind == Kind::equals_zero ? "=="
                           : threshold.from_above              ? "<="
                                                               : ">=";
    return fmt::format("{} {} {}", print(threshold.quantity), relation, threshold.value);
  }
  if (predicate.parts.empty()) return predicate.is_true() ? "true" : "false";
  std::string out;
  for (const Predicate& part : predicate.parts) {
    if (!out.empty()) out += predicate.kind == Kind::all ? " & " : " | ";
    out +=
        !part.parts.empty() && part.kind != Kind::negation ? "(" + print(part) + ")" : print(part);
  }
  return out;
}

}  // namespace dodona::reach
