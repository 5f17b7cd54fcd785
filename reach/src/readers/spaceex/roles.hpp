#pragma once

#include <optional>
#include <vector>

#include <dodona/reach/model.hpp>

#include "automaton.hpp"

namespace dodona::reach::detail::spaceex {

/// SpaceEx has only variables. This decides from their use which are states (they have a flow or
/// a reset, or are parameters with a range), outputs (an invariant defines them) and inputs (the
/// rest).
class Roles {
public:
  /// Takes the definitions of outputs out of the automaton's invariants, and gives `model` its
  /// states, inputs and those outputs that every mode defines alike.
  Roles(const Network& network, Automaton& automaton, Model& model);

  /// The model's symbol for a variable; none if it is pinned, unused or only defined mode by mode.
  [[nodiscard]] std::optional<Symbol> symbol(std::size_t variable) const {
    return symbols_[variable];
  }
  /// What the invariant of `mode` defines.
  [[nodiscard]] const Equations& definitions(ModeId mode) const { return definitions_[mode]; }
  [[nodiscard]] bool defined_somewhere(std::size_t variable) const;
  /// Whether it never changes, and `initially` gives its range.
  [[nodiscard]] bool is_parameter(std::size_t variable) const { return parameters_[variable]; }
  [[nodiscard]] std::size_t variable_of_state(std::size_t state) const { return states_[state]; }
  /// A variable in `mode`, in terms of the model's states and inputs; none if it has no value
  /// there.
  [[nodiscard]] std::optional<Expression> meaning(std::size_t variable, ModeId mode) const;
  /// Throws InputError if a variable has no value in `mode`.
  [[nodiscard]] Expression translate(const Expression& expression, ModeId mode) const;
  [[nodiscard]] Predicate translate(const Predicate& predicate, ModeId mode) const;

private:
  /// Takes out each equality in which exactly one variable is `open`, as its definition.
  void extract_definitions(ModeId mode,
                           const std::function<bool(std::size_t variable, bool alone)>& open);
  void define_all(const std::vector<bool>& dynamic);
  /// For each variable, whether an invariant of `mode` bounds it without the help of `dynamic`
  /// ones.
  [[nodiscard]] std::vector<bool> bounded_in(ModeId mode, const std::vector<bool>& dynamic) const;
  void name_outputs(Model& model);

  const Network& network_;
  Automaton& automaton_;
  std::vector<Equations> definitions_;  ///< By mode.
  std::vector<std::optional<Symbol>> symbols_;
  std::vector<std::size_t> states_;
  std::vector<bool> parameters_;
};

}  // namespace dodona::reach::detail::spaceex
