#pragma once

#include <dodona/reach/description.hpp>
#include <dodona/reach/detail/source.hpp>

#include "parameters.hpp"
#include "sets.hpp"

namespace dodona::reach::detail {

/// At the middle of each range. The model does not keep its description.
Model evaluate(const Description& description, Fit fit, bool needs_specification);
/// As Source::over, for a description that has been evaluated before. It leaves the jumps out.
OuterModel evaluate(const Description& description, const Cell& cell);

/// Gives `model`, which has all else, what the keys of `root` ask about it.
void read_question(const Node& root, const Vocabulary& names, const Vocabulary& constants,
                   bool needs_specification, Model& model);

}  // namespace dodona::reach::detail
