#pragma once

#include <dodona/reach/claim.hpp>
#include <dodona/reach/detail/source.hpp>

#include "../flow/exponentials.hpp"

/// A controller with no kinks makes a linear system that repeats each period. *Lifting* takes a
/// whole period as one step of a discrete model, whose input is all those of the period.
namespace dodona::reach::detail {

struct Lifting {
  Scope scope;
  std::size_t parts = 1;  ///< Of each step, in dense time.
  /// If so, it stands for all signals and all moments. If not, it has the executions that hold
  /// their inputs over each part, at the parts' ends.
  bool between = true;
  Exponential exponential = tracked_exponential;
};

/// The lifted model. Its invariant has a clause for each part of the period. Throws OutOfReach if
/// it would be too large.
OuterModel lifted(const OuterModel& outer, const Lifting& how);

}  // namespace dodona::reach::detail
