#pragma once

#include "roles.hpp"

namespace dodona::reach::detail::spaceex {

/// Gives `model`, which has its modes, its initial set and modes. As in SpaceEx, the initial states
/// are those of `initially` that meet their mode's invariant.
void read_initial_set(const Network& network, const Automaton& automaton, const Roles& roles,
                      const Origin& initially, Model& model);

}  // namespace dodona::reach::detail::spaceex
