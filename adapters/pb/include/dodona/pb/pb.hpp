#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include <dodona/dd/build_options.hpp>

/// Pseudo-Boolean problems: linear constraints on variables that are 0 or 1.
namespace dodona::pb {

/// low <= coefficients . x <= high. Missing coefficients are 0.
struct Constraint {
  std::vector<std::int64_t> coefficients;
  std::int64_t low = std::numeric_limits<std::int64_t>::min();
  std::int64_t high = std::numeric_limits<std::int64_t>::max();
};

Constraint at_most(std::vector<std::int64_t> coefficients, std::int64_t bound);
Constraint at_least(std::vector<std::int64_t> coefficients, std::int64_t bound);
Constraint exactly(std::vector<std::int64_t> coefficients, std::int64_t value);

/// Every assignment to the order's variables that meets all the constraints. Throws InputError if a
/// constraint has too many coefficients, or sums that do not fit in 63 bits.
dd::Built solutions(const std::vector<Constraint>& constraints, const dd::Order& order,
                    const dd::BuildOptions& options = {});

/// The same in the default order, over as many variables as the longest constraint has.
dd::Diagram solutions(const std::vector<Constraint>& constraints);

}  // namespace dodona::pb
