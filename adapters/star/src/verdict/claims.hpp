#pragma once

#include <dodona/star/characterize.hpp>

/// What a verdict covers besides the samples.
namespace dodona::star::detail {

/// Throws InputError if the scope, or a range, does not apply to the model.
void refuse_obstacles(const reach::Model& model, reach::Scope scope);

/// The samples may have settled what the bounds have not, or have failed to confirm it.
Characterization with_claim(Characterization result, reach::Claim claim);

/// The result of a timed claim.
Characterization without_words(const reach::Model& model, reach::Claim claim);

/// Gives a result that holds at its samples what a fixed amount of work shows between them. So it
/// does to a hybrid model that violates, since a jump that is late can make either verdict.
void look_between_samples(const reach::Model& model, const Options& options,
                          Characterization& result);

}  // namespace dodona::star::detail
