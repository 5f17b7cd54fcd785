#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include <dodona/reach/model.hpp>

namespace dodona::reach::detail {

/// That some condition on the propositions never holds within some steps.
struct Clause {
  Formula unsafe;  ///< It has no temporal operator.
  StepRange steps;
  std::array<double, 2> overhang{};  ///< As that of a Formula.
};

/// The clauses of an invariant: G[a,b] !p, or several joined by &. Nothing for any other formula.
std::optional<std::vector<Clause>> clauses_of(const Formula& formula);

/// Whether it is an invariant that any one of its events is enough to break.
bool is_plain_invariant(const Formula& formula);

/// The horizon in steps, or the end of an interval of the model's invariant if that is later.
double last_moment(const Model& model);

/// A formula with no temporal operator, as a predicate with no outputs left in it.
Predicate predicate_of(const Model& model, const Formula& formula);

/// The text of an invariant, which reads back to these clauses.
std::string invariant_text(const Model& model, std::span<const Clause> clauses);

/// The same question, with a proposition for each clause: G[a,b] !p1 & G[c,d] !p2.
Model with_a_proposition_each(Model model, std::span<const Clause> clauses);

}  // namespace dodona::reach::detail
