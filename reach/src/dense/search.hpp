#pragma once

#include <dodona/reach/claim.hpp>

namespace dodona::reach::detail {

/// For a hybrid model. It halves the steps and splits the initial set, wherever the bounds are not
/// yet good enough, and meanwhile looks for an unsafe execution.
Claim examine_hybrid(const Model& model, const ClaimLimits& limits);

}  // namespace dodona::reach::detail
