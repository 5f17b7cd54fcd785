#pragma once

#include "../../dense/timed_automaton.hpp"

/// The checker of proofs for hybrid models. With the builder it shares the question, which is the
/// regions of a TimedAutomaton, and the choices of ../../dense/choices.hpp. Its sets, its steps and
/// its bounds are its own, and they count their rounding as they go.
namespace dodona::reach::detail {

/// Where the executions from a cell of the initial set are not shown to be safe, by steps that are
/// halved `level` times. Nothing if they all are. Throws Stopped when the effort is spent.
std::optional<std::string> gap_in_visits(TimedAutomaton& automaton, const Sides& cell,
                                         std::size_t level, Effort& effort);

/// The same for all executions, if the modes could switch at any time.
std::optional<std::string> gap_in_free_switching(TimedAutomaton& automaton, std::size_t level,
                                                 Effort& effort);

}  // namespace dodona::reach::detail
