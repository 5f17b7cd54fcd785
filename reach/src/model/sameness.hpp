#pragma once

#include <dodona/reach/model.hpp>

namespace dodona::reach::detail {

/// Whether two models have the same system and ask the same of it. Their names, their epsilons and
/// where they came from may differ.
bool same_problem(const Model& a, const Model& b);

}  // namespace dodona::reach::detail
