#include "roles.hpp"

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include <dodona/text/scan.hpp>

namespace dodona::reach::detail::spaceex {
namespace {

void note_uses(const Expression& expression, std::vector<bool>& used) {
  for (const auto& term : expression.terms) used[term.first.index] = true;
}

void note_uses(const Predicate& predicate, std::vector<bool>& used) {
  for (const Predicate* leaf : predicate.leaves()) note_uses(leaf->expression, used);
}

void note_uses(const Equations& equations, std::vector<bool>& used) {
  for (const auto& equation : equations) note_uses(equation.second, used);
}

}  // namespace

Roles::Roles(const Network& network, Automaton& automaton, Model& model)
    : network_(network), automaton_(automaton), symbols_(network.variables.size()) {
  std::vector<bool> dynamic(symbols_.size());
  std::vector<bool> used(symbols_.size());
  for (const ProductEdge& edge : automaton.edges) {
    for (const auto& equation : edge.reset) dynamic[equation.first] = true;
    note_uses(edge.guard, used);
    note_uses(edge.reset, used);
  }
  for (const ProductMode& mode : automaton.modes) {
    for (const auto& equation : mode.flow) dynamic[equation.first] = true;
    note_uses(mode.flow, used);
    for (const Constraint& constraint : mode.invariant) note_uses(constraint.predicate, used);
  }
  std::vector<bool> in_initial(symbols_.size());
  for (const Predicate& constraint : automaton.initial) note_uses(constraint, in_initial);
  for (std::size_t v = 0; v < symbols_.size(); ++v) {
    if (network.variables[v].constant)
      dynamic[v] = (used[v] || in_initial[v]) && !automaton.constants.contains(v);
  }
  for (ProductMode& mode : automaton.modes)
    extract_definitions(mode, dynamic, definitions_.emplace_back());

  for (std::size_t v = 0; v < symbols_.size(); ++v) {
    const auto defines = [&](const Equations& definitions) { return definitions.contains(v); };
    if (dynamic[v]) {
      symbols_[v] = {Symbol::Kind::state, model.states.size()};
      model.states.push_back(network.variables[v].name);
      states_.push_back(v);
    } else if (used[v] && std::ranges::none_of(definitions_, defines)) {
      symbols_[v] = {Symbol::Kind::input, model.inputs.size()};
      model.inputs.push_back(network.variables[v].name);
    }
  }
  name_outputs(model);
}

/// An equality defines the one variable in it that has no flow, no bounds and no definition yet.
void Roles::extract_definitions(ProductMode& mode, const std::vector<bool>& dynamic,
                                Equations& definitions) const {
  std::vector<bool> known = dynamic;
  for (const Constraint& constraint : mode.invariant) {
    const auto leaves = constraint.predicate.leaves();
    if (leaves.size() == 1 && leaves[0]->expression.terms.size() == 1)
      note_uses(constraint.predicate, known);
  }
  const auto defines = [&](const Constraint& constraint, bool bounded_too) {
    if (constraint.predicate.kind != Predicate::Kind::equals_zero) return false;
    Expression rest = constraint.predicate.expression;
    const auto open = [&](const auto& term) {
      const std::size_t v = term.first.index;
      return bounded_too ? !dynamic[v] && !definitions.contains(v) : !known[v];
    };
    if (rest.terms.size() < 2 || std::ranges::count_if(rest.terms, open) != 1) return false;
    const auto [symbol, factor] = *std::ranges::find_if(rest.terms, open);
    rest.terms.erase(symbol);
    definitions[symbol.index] = rest.times(-1 / factor).substitute([&](Symbol inner) {
      const auto found = definitions.find(inner.index);
      return found != definitions.end() ? found->second : Expression::of(inner);
    });
    known[symbol.index] = true;
    return true;
  };
  // Bounds mark an input, unless the variable is the only one that an equality could define.
  for (const bool bounded_too : {false, true}) {
    while (std::erase_if(mode.invariant,
                         [&](const Constraint& one) { return defines(one, bounded_too); }) > 0) {
    }
  }
}

void Roles::name_outputs(Model& model) {
  for (const auto& first : definitions_.front()) {
    const std::size_t variable = first.first;
    const auto agrees = [&](const Equations& definitions) {
      return definitions.contains(variable) && definitions.at(variable) == first.second;
    };
    if (!std::ranges::all_of(definitions_, agrees)) continue;
    model.outputs.push_back(
        {network_.variables[variable].name, translate(first.second, ModeId{0})});
    symbols_[variable] = {Symbol::Kind::output, model.outputs.size() - 1};
  }
}

std::optional<Expression> Roles::meaning(std::size_t variable, ModeId mode) const {
  if (const auto found = definitions_[mode].find(variable); found != definitions_[mode].end()) {
    return translate(found->second, mode);
  }
  if (const auto found = automaton_.constants.find(variable); found != automaton_.constants.end()) {
    return Expression{{}, found->second};
  }
  const auto symbol = symbols_[variable];
  return symbol ? std::optional(Expression::of(*symbol)) : std::nullopt;
}

Expression Roles::translate(const Expression& expression, ModeId mode) const {
  return expression.substitute([&](Symbol symbol) {
    if (auto found = meaning(symbol.index, mode)) return std::move(*found);
    const NetworkVariable& variable = network_.variables[symbol.index];
    throw InputError(
        variable.origin,
        fmt::format("{} has no flow, definition or value in the location {}",
                    text::quote(variable.name), text::quote(automaton_.modes[mode].name)));
  });
}

Predicate Roles::translate(const Predicate& predicate, ModeId mode) const {
  return predicate.substitute(
      [&](Symbol symbol) { return translate(Expression::of(symbol), mode); });
}

}  // namespace dodona::reach::detail::spaceex
