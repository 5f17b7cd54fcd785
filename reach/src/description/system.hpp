#pragma once

#include "automaton.hpp"
#include "matrices.hpp"

namespace dodona::reach::detail {

/// What is known of a system besides what its model holds.
struct System {
  Dynamics radius;  ///< How far the first mode's entries may be off, under noise.
  /// The key `initial` gives that many of the states. The others begin at 0, or as `copies` says.
  std::size_t given = 0;
  std::map<std::size_t, std::size_t> copies{};
};

/// Gives `model`, which has its time, its names, dynamics, outputs and updates: from matrices or
/// from equations, with or without a controller.
System read_system(const Node& root, const std::vector<ModeSource>& modes,
                   const Vocabulary& constants, MatrixReader& matrices, Model& model);

/// The key `input_schedule` or `input_set`, if there is one.
const Node* given_inputs(const Node& root);

}  // namespace dodona::reach::detail
