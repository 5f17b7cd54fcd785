#pragma once

#include "sat_solver.hpp"

namespace dodona::problems::detail {

struct Equivalences {
  /// For each variable the earliest literal that is known to equal it, which may be itself.
  std::vector<dd::Literal> leaders;
  Clauses facts{};  ///< The backbone as units, or the empty clause.
  std::optional<dd::Word> model{};
};

/// SAT sweeping, within a fixed effort: variables that no model has told apart are put to the
/// solver. The clauses must be simplified. Throws Stopped.
Equivalences find_equivalences(const Clauses& clauses, std::size_t count,
                               const std::stop_token& stop);

}  // namespace dodona::problems::detail
