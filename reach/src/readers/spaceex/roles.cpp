#include "roles.hpp"

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include <dodona/text/scan.hpp>

#include "../../numbers/folding.hpp"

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
    : network_(network),
      automaton_(automaton),
      definitions_(automaton.modes.size()),
      symbols_(network.variables.size()),
      parameters_(symbols_.size()) {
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
  for (const Start& start : automaton.starts) note_uses(start.condition, in_initial);
  for (std::size_t v = 0; v < symbols_.size(); ++v) {
    if (network.variables[v].constant)
      dynamic[v] = (used[v] || in_initial[v]) && !automaton.constants.contains(v);
  }
  define_all(dynamic);

  std::vector<bool> bounded(symbols_.size());
  for (ModeId mode; mode < automaton.modes.size(); ++mode) {
    const std::vector<bool> here = bounded_in(mode, dynamic);
    for (std::size_t v = 0; v < symbols_.size(); ++v)
      bounded[v] = bounded[v] || (here[v] && !definitions_[mode].contains(v));
  }
  for (std::size_t v = 0; v < symbols_.size(); ++v) {
    const NetworkVariable& variable = network.variables[v];
    const bool free = used[v] && !dynamic[v] && (bounded[v] || !defined_somewhere(v));
    parameters_[v] = variable.constant || (free && in_initial[v] && !bounded[v]);
    if (parameters_[v] && !variable.constant) {
      model.warnings.push_back(variable.origin.locate(
          text::quote(variable.name) +
          " has no flow and only initially bounds it, so it is taken for a constant"));
    }
    if (dynamic[v] || (free && parameters_[v])) {
      symbols_[v] = {Symbol::Kind::state, model.states.size()};
      model.states.push_back(variable.name);
      states_.push_back(v);
    } else if (free) {
      symbols_[v] = {Symbol::Kind::input, model.inputs.size()};
      model.inputs.push_back(variable.name);
    }
  }
  name_outputs(model);
}

bool Roles::defined_somewhere(std::size_t variable) const {
  return std::ranges::any_of(definitions_,
                             [&](const Equations& one) { return one.contains(variable); });
}

std::vector<bool> Roles::bounded_in(ModeId mode, const std::vector<bool>& dynamic) const {
  std::vector<bool> bounded(symbols_.size());
  for (const Constraint& constraint : automaton_.modes[mode].invariant) {
    for (const Predicate* leaf : constraint.predicate.leaves()) {
      const auto moves = [&](const auto& term) { return dynamic[term.first.index]; };
      if (std::ranges::none_of(leaf->expression.terms, moves)) note_uses(leaf->expression, bounded);
    }
  }
  return bounded;
}

/// From the plainest reading of an equality to the least plain.
void Roles::define_all(const std::vector<bool>& dynamic) {
  for (ModeId mode; mode < definitions_.size(); ++mode) {
    std::vector<bool> bounded(symbols_.size());
    for (const Constraint& constraint : automaton_.modes[mode].invariant) {
      const auto leaves = constraint.predicate.leaves();
      if (leaves.size() == 1 && leaves[0]->expression.terms.size() == 1)
        note_uses(constraint.predicate, bounded);
    }
    // Bounds mark an input, unless the variable is the only one that an equality could define.
    extract_definitions(
        mode, [&](std::size_t v, bool alone) { return !alone && !dynamic[v] && !bounded[v]; });
    extract_definitions(mode, [&](std::size_t v, bool alone) { return !alone && !dynamic[v]; });
  }
  for (ModeId mode; mode < definitions_.size(); ++mode) {
    const ProductMode& here = automaton_.modes[mode];
    extract_definitions(mode, [&](std::size_t v, bool alone) {
      return alone && !dynamic[v] && defined_somewhere(v);
    });
    // A state that has no flow here follows the equality.
    extract_definitions(mode, [&](std::size_t v, bool /*alone*/) {
      const auto flows = [v](const ProductMode& one) { return one.flow.contains(v); };
      return !here.terminal && !flows(here) && std::ranges::any_of(automaton_.modes, flows);
    });
  }
}

void Roles::extract_definitions(ModeId mode, const std::function<bool(std::size_t, bool)>& open) {
  Equations& definitions = definitions_[mode];
  const auto meaning = [&](Symbol symbol) {
    const auto found = definitions.find(symbol.index);
    return found != definitions.end() ? found->second : Expression::of(symbol);
  };
  const auto defines = [&](const Constraint& constraint) {
    if (constraint.predicate.kind != Predicate::Kind::equals_zero) return false;
    const bool alone = constraint.predicate.expression.terms.size() == 1;
    Expression rest = constraint.predicate.expression.substitute(meaning);
    const auto is_open = [&](const auto& term) { return open(term.first.index, alone); };
    if (std::ranges::count_if(rest.terms, is_open) != 1) return false;
    const auto [symbol, factor] = *std::ranges::find_if(rest.terms, is_open);
    rest.terms.erase(symbol);
    definitions[symbol.index] =
        Unrounded{}.add(Tracked{-1} / Tracked::meant(factor), Unrounded::of(rest)).rounded();
    for (auto& earlier : definitions) {
      if (earlier.second.terms.contains(symbol))
        earlier.second = earlier.second.substitute(meaning);
    }
    return true;
  };
  while (std::erase_if(automaton_.modes[mode].invariant, defines) > 0) {
  }
}

void Roles::name_outputs(Model& model) {
  for (const auto& first : definitions_.front()) {
    const std::size_t variable = first.first;
    const auto agrees = [&](const Equations& definitions) {
      return definitions.contains(variable) && definitions.at(variable) == first.second;
    };
    if (symbols_[variable] || !std::ranges::all_of(definitions_, agrees)) continue;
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
