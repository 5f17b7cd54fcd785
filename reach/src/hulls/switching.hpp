#pragma once

#include <functional>
#include <stop_token>

#include "../flow/image.hpp"

namespace dodona::reach::detail {

/// Gets the bounds at one step: a box around the states and the inputs, and the ranges of the
/// propositions' expressions, which are closer than the box makes them.
using SwitchingVisitor = std::function<void(Step, const Box&, const RangeOf&)>;

/// Encloses the executions of a model as if its modes could follow one another in any order, by the
/// SwitchedHull of `source`. It starts from `start`, at step 0, and returns false if the model is
/// too large for that, has jumps that move a state by other means than a reset, or overflows.
bool enclose_any_switching(const Model& model, const WholeImage& source, const Box& start,
                           Step last, const std::stop_token& stop, const SwitchingVisitor& visit);

}  // namespace dodona::reach::detail
