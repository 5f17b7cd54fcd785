#pragma once

#include <optional>

#include <dodona/core/detail/budget.hpp>
#include <dodona/reach/claim.hpp>

/// Models whose samples show what a claim says. Each is of one mode, and has an invariant.
namespace dodona::reach::detail {

struct Resampled {
  Model model;
  /// Whether each of its executions is one of the claim's. In dense time, an input must then be
  /// allowed for as long as it is held. Where none is, a step has the inputs of its middle.
  bool faithful = true;
};

/// `model` with each step cut into `parts`, and with its specification over the same times. With a
/// `last` step, the clauses end there at the latest, and those that lasted to the end do so
/// exactly.
Resampled resampled(Model model, Scope scope, std::size_t parts,
                    std::optional<std::size_t> last = {});

/// The first step at which some execution breaks the invariant. Nothing if `budget` ends first.
std::optional<std::size_t> first_violation(const Model& model, dodona::detail::Budget& budget);

/// For a violated claim, the coarsest sampling that shows it, with dt cut into at most that many
/// parts.
std::optional<Resampled> showing_within(const Model& model, const Claim& claim,
                                        std::size_t most_parts, dodona::detail::Budget& budget);

/// The coarsest sampling that is faithful, or else has no violation.
std::optional<Resampled> without_false_violation(const Model& model, Scope scope,
                                                 dodona::detail::Budget& budget);

}  // namespace dodona::reach::detail
