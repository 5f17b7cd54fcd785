#pragma once

#include "sat_solver.hpp"

namespace dodona::problems::detail {

/// A formula without the variables that are free, fixed, or equivalent to another, and without most
/// of the hidden ones that others define. The rest are numbered anew, in the same order.
class Kernel {
public:
  /// The projection on the variables that are `kept` stays the same. Throws Stopped.
  Kernel(const Clauses& given, std::vector<bool> kept, const std::stop_token& stop);

  [[nodiscard]] const Clauses& clauses() const { return clauses_; }
  [[nodiscard]] std::size_t variable_count() const { return followers_.size(); }
  /// Those that stand for a kept variable.
  [[nodiscard]] std::vector<dd::Variable> shown() const;

  /// From a diagram over the shown variables, one over all the formula's.
  /// Each equivalent variable follows its leader, and the hidden ones are free.
  [[nodiscard]] dd::Diagram restored(const dd::Diagram& diagram) const;

  /// Throws std::logic_error unless some words of a restored diagram extend to models of `given`,
  /// and a whole one has the model that the solver found first.
  void spot_check(const dd::Built& built, const Clauses& given);

private:
  void renumber(const Clauses& clauses, const std::vector<dd::Literal>& leaders);
  /// Whether the solver finds no reason to doubt that.
  bool extends(const dd::Word& word, const Clauses& given);

  std::vector<bool> kept_;
  std::optional<SatSolver> eliminator_;  ///< If any variable is hidden.
  std::optional<dd::Word> first_model_;
  Clauses clauses_;
  std::vector<dd::Literal> fixed_;
  /// For each variable here, the kept literals that are true when it is.
  std::vector<std::vector<dd::Literal>> followers_;
};

}  // namespace dodona::problems::detail
