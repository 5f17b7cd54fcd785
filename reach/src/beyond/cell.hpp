#pragma once

#include "../bounds/pacer.hpp"
#include "../bounds/separator.hpp"
#include "family.hpp"

namespace dodona::reach::detail {

/// How closely a cell is looked at. A cell begins with what its parent has ended with.
struct Closeness {
  double end = 0;
  double precision = Pacer::rough;
  std::size_t parts = 1;  ///< As for Source::over.
  bool observed = false;  ///< As that of a CellProof.
};

/// What is known of one cell of parameters, which may be a point.
struct CellFinding {
  lp::Interval depth{-HUGE_VAL, HUGE_VAL};  ///< The lower bound counts for a point only.
  double moment = 0;                        ///< Of the lower bound.
  Closeness closeness{};
  CellProof proof{};
  std::string cause{};  ///< Why it cannot be looked at more closely, if it cannot.

  [[nodiscard]] bool holds() const { return depth.high < 0; }
  [[nodiscard]] bool violated() const { return depth.low > 0; }
};

/// Looks ever more closely, until the depth is clear of 0 or only a smaller cell can help.
/// `finding` has what was known last, even when this throws Stopped.
void examine_cell(const Family& family, const Sides& cell, Effort& effort, CellFinding& finding);

}  // namespace dodona::reach::detail
