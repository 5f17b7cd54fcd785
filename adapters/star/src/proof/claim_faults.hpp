#pragma once

#include <dodona/star/characterize.hpp>

namespace dodona::star::detail {

/// Why the result's evidence does not bear out all that it claims beyond its samples, if it does
/// not. The bounds are derived again by the checker.
std::optional<std::string> fault_in_claims(const Characterization& result,
                                           const std::stop_token& stop = {});

}  // namespace dodona::star::detail
