#pragma once

#include <vector>

#include <dodona/dd/cubes.hpp>

namespace dodona::problems::detail {

/// The same solutions after unit propagation: a unit clause for each forced variable, and the other
/// clauses without those variables or repeated literals. After a conflict, one empty clause.
std::vector<dd::Clause> simplified(const std::vector<dd::Clause>& clauses, std::size_t count);

/// Builds from the top down, with unit propagation after each decision. The clauses must be
/// simplified.
dd::Built propagate(const std::vector<dd::Clause>& clauses, const dd::Order& order,
                    const dd::BuildOptions& options);

}  // namespace dodona::problems::detail
