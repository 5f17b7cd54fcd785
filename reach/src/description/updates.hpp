#pragma once

#include "node.hpp"

namespace dodona::reach::detail {

/// Gives `model` the keys `updates` and `signals`, which are a controller as write_model has it.
void read_updates(const Node& root, const Vocabulary& names, Model& model);

/// Gives `model` the key `input_mode`: one kind for all inputs, or a map of them.
void read_input_kinds(const Node& node, const Vocabulary& constants, Model& model);

}  // namespace dodona::reach::detail
