#pragma once

#include <dodona/reach/detail/claim_proof.hpp>

#include "tracer.hpp"

namespace dodona::reach::detail {

/// For a hybrid model. It halves the steps and splits the initial set, wherever the bounds are not
/// yet good enough, and meanwhile looks for an unsafe execution.
Claim examine_hybrid(const Model& model, const ClaimLimits& limits);

/// Traces each cell of such a proof, until `visit` returns false. Throws OutOfReach if it is none.
void trace_proof(TimedAutomaton& automaton, const ClaimProof& proof, Exponential exponential,
                 Effort& effort, const Watcher& watcher,
                 const std::function<bool(const Tracing&)>& visit);

}  // namespace dodona::reach::detail
