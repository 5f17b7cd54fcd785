#pragma once

#include <vector>

#include "sets.hpp"

namespace dodona::reach::detail {

/// The phases that a model's `input_schedule` or `input_set` gives. A set that reads `time` has one
/// for each step. `form` is that of the inputs.
std::vector<Phase> read_phases(const Value& root, const SetForm& form,
                               std::vector<std::string>& warnings);

}  // namespace dodona::reach::detail
