#pragma once

#include "arguments.hpp"

namespace dodona::cli {

/// Finds a mistyped output path before the work, and never lets an output replace one of `inputs`
/// or another output. Throws InputError.
void check_outputs(const Arguments& arguments, std::vector<std::filesystem::path> inputs);

/// Reads the model, and checks the outputs against every file that this took.
reach::Model read_model(const Arguments& arguments);

}  // namespace dodona::cli
