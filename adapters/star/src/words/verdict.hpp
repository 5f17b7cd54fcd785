#pragma once

#include <string>

#include <dodona/star/characterize.hpp>

/// The words come from LPs, which work with gaps and tolerances. A verdict rests on neither.
namespace dodona::star::detail {

/// Whether some violating word has a point that is exactly on or within each closed side, and clear
/// of each strict one. A solver proposes the points, and arithmetic checks them.
bool has_exact_violation(const Characterization& result, const reach::ReachGraph& graph);

/// The result's question once more, with every gap closed as far as rounding allows. Its verdict is
/// `holds` only if no execution in a gap violates. Its words are good for nothing else.
Characterization without_gaps(const Characterization& result, const Options& options,
                              reach::Derivation derivation = reach::Derivation::builder);

/// What the second derivation finds wrong with a claim of the result that holds, if anything. A
/// proof that was not saved is made afresh.
std::optional<std::string> fault_in_claims(const Characterization& result,
                                           const std::stop_token& stop = {});

/// Counts one more thing as unsettled, which rules out `holds`, and says why.
void cast_doubt(Characterization& result, std::string warning);

/// Makes the verdict `unknown` if it rests on a gap or a tolerance. Returns whether a gap is why.
bool confirm_verdict(Characterization& result, const Options& options);

}  // namespace dodona::star::detail
