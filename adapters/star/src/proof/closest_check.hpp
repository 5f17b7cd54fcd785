#pragma once

#include <span>

#include <dodona/star/certificates.hpp>

namespace dodona::star::detail {

/// Holds the result's closest approaches against those that a second derivation has `found`.
void check_closest(const Characterization& result, std::span<const Approach> found,
                   Verification& outcome);

}  // namespace dodona::star::detail
