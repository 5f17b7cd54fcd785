#pragma once

#include <vector>

#include <dodona/reach/reach_graph.hpp>

#include "image.hpp"

namespace dodona::reach::detail {

/// Constraint propagation: turns predicates about a state into conditions on the basis variables.
class Propagator {
public:
  /// Where a predicate is evaluated.
  struct Site {
    const Image& image;
    ModeId mode;
    Step step;
    Step input_step;
  };

  Propagator(const Model& model, const Basis& basis, Judge& judge)
      : model_(model), basis_(basis), judge_(judge), table_(*judge.table()) {}

  /// The cuts of the initial set, and those of the input set at one step. Ask for each once.
  lp::Condition initial_cuts();
  lp::Condition input_cuts(Step step);

  /// `predicate` has no outputs left in it. Throws InputError where the dynamics have overflowed.
  lp::Condition propagate(const Predicate& predicate, const Site& site, lp::Boundary boundary);

  [[nodiscard]] std::uint64_t borderline() const { return borderline_; }

private:
  lp::Condition at_most_zero(const Expression& expression, const Site& site, lp::Boundary boundary);
  lp::Condition add_to_domain(lp::Condition cuts);

  const Model& model_;
  const Basis& basis_;
  Judge& judge_;
  lp::Conditions& table_;
  std::vector<lp::Condition> domain_;
  std::uint64_t borderline_ = 0;
};

}  // namespace dodona::reach::detail
