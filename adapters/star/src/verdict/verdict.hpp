#pragma once

#include <string>

#include "decision.hpp"

/// The words come from LPs, which work with gaps and tolerances. A verdict rests on neither.
namespace dodona::star::detail {

/// Whether some violating word has a point that is exactly on or within each closed side, and clear
/// of each strict one. A solver proposes the points, and arithmetic checks them.
bool has_exact_violation(const Characterization& result, const reach::ReachGraph& graph);

/// As decide_steps, but `holds` covers the gaps too.
Decision decide_first(const Characterization& steps, const Options& options);

/// The result's question once more, with every gap closed as far as rounding allows. Its verdict is
/// `holds` only if no execution in a gap violates. Its words are good for nothing else.
Characterization without_gaps(const Characterization& result, const Options& options,
                              reach::Derivation derivation = reach::Derivation::builder);

/// Counts one more thing as unsettled, which rules out `holds`, and says why.
void cast_doubt(Characterization& result, std::string warning);

/// The same, and no word counts as violating any more.
void doubt_violations(Characterization& result, std::string warning);

/// Warns if every violation needs a jump that is open only at the instant of entry.
void warn_of_fleeting_jumps(Characterization& result, const std::stop_token& stop);

/// Makes the verdict `unknown` if it rests on a gap or a tolerance. Returns whether a gap is why.
bool confirm_verdict(Characterization& result, const Options& options);

}  // namespace dodona::star::detail
