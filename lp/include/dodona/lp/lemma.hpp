#pragma once

#include <optional>
#include <span>
#include <vector>

#include <dodona/lp/conditions.hpp>

namespace dodona::lp {

/// A claim that no point of the box meets all of `members`, with its proof: either a Farkas ray,
/// or a disjunction among the members whose every case an earlier lemma refutes.
struct Lemma {
  std::vector<Condition> members;
  std::vector<double> ray;  ///< One multiplier for each member, all of which are literals.
  std::optional<Condition> split;
};

/// Whether the rows, weighted by `ray` and summed, fail everywhere in the box by more than their
/// tolerances and a bound on this computation's own rounding error. `sum` is scratch.
bool refutes(const Conditions& table, std::span<const Condition> literals,
             std::span<const double> ray, std::vector<double>& sum);

/// A value that `form` exceeds nowhere on the rows, by weak duality. That holds for any
/// multipliers: poor ones give only the bound that the box does.
double upper_bound(const Conditions& table, std::span<const Condition> literals, const Form& form,
                   std::span<const double> multipliers);

}  // namespace dodona::lp
