#pragma once

#include <dodona/reach/detail/claim_proof.hpp>
#include <dodona/reach/reach_graph.hpp>

#include "../flow/exponentials.hpp"

/// A controller with kinks in dense time. The exact stars decide a discrete model that is around
/// the true one: it has further inputs for what a signal does within a step, and its unsafe set is
/// widened by what can happen between two samples.
namespace dodona::reach::detail {

Claim examine_kinked(const Model& model, const ClaimLimits& limits);

/// Whether that model is safe, with the parts and the speeds of `proof`.
bool is_safe_between_samples(const Model& model, const CellProof& proof, StepBounder bounder,
                             Derivation derivation, dodona::detail::Budget& budget);

}  // namespace dodona::reach::detail
