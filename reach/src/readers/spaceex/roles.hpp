#pragma once

#include <optional>
#include <vector>

#include <dodona/reach/model.hpp>

#include "automaton.hpp"

namespace dodona::reach::detail::spaceex {

/// SpaceEx has only variables. This decides from their use which are states (they have a flow, or
/// are constants with a range), outputs (an invariant defines them) and inputs (the rest).
class Roles {
public:
  /// Takes the definitions of outputs out of the automaton's invariants, and gives `model` its
  /// states, inputs and those outputs that every mode defines alike.
  Roles(const Network& network, Automaton& automaton, Model& model);

  /// The model's symbol for a variable; none if it is pinned, unused or defined mode by mode.
  [[nodiscard]] std::optional<Symbol> symbol(std::size_t variable) const {
    return symbols_[variable];
  }
  [[nodiscard]] std::size_t variable_of_state(std::size_t state) const { return states_[state]; }
  /// A variable in `mode`, in terms of the model's states and inputs; none if it has no value
  /// there.
  [[nodiscard]] std::optional<Expression> meaning(std::size_t variable, ModeId mode) const;
  /// Throws InputError if a variable has no value in `mode`.
  [[nodiscard]] Expression translate(const Expression& expression, ModeId mode) const;
  [[nodiscard]] Predicate translate(const Predicate& predicate, ModeId mode) const;

private:
  void extract_definitions(ProductMode& mode, const std::vector<bool>& dynamic,
                           Equations& definitions) const;
  void name_outputs(Model& model);

  const Network& network_;
  const Automaton& automaton_;
  std::vector<Equations> definitions_;  ///< By mode.
  std::vector<std::optional<Symbol>> symbols_;
  std::vector<std::size_t> states_;
};

}  // namespace dodona::reach::detail::spaceex
