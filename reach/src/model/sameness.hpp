#pragma once

#include <dodona/reach/model.hpp>

namespace dodona::reach::detail {

/// Whether two models have the same system and ask the same of it. Their names, their epsilons and
/// where they came from may differ.
bool same_problem(const Model& a, const Model& b);
/// Whether the input sets of `model` are those of `stated`, at the same times.
bool same_inputs(const Model& model, const Model& stated);

}  // namespace dodona::reach::detail
