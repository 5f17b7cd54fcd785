#pragma once

#include "disturbance.hpp"

namespace dodona::reach::detail {

/// Bounds on how far the executions go into some pieces.
struct Depths {
  double low = -HUGE_VAL;  ///< For the known part of the model.
  double moment = 0;       ///< Where that is reached.
  double high = -HUGE_VAL;
  double allowance = 0;  ///< The part of `high` that is for the unknown.
  /// The same two after the end, and the part that a later end would take away.
  double high_after = -HUGE_VAL;
  double allowance_after = 0;
  double rest = 0;

  [[nodiscard]] double highest() const { return std::max(high, high_after); }
  void include(const Depths& other);
};

/// Bounds one piece up to `end`, and after it if the piece goes on. For several margins it looks
/// for weights under which their sum stays below 0, and keeps each for as long as it does.
Depths separate(const Trace& trace, const SafetyProblem::Piece& piece,
                const Disturbance& disturbance, double end, std::vector<Separation>& separations,
                Sets sets = Sets::outer);

}  // namespace dodona::reach::detail
