#pragma once

#include <optional>
#include <string>

#include <dodona/star/certificates.hpp>

namespace dodona::star::detail {

/// Why `witness` is no execution of the result's model with its word, by the rows of `graph`; or
/// nothing. Bits that it gives only within rounding are added to `close_calls`.
std::optional<std::string> fault_in(const Certificates::Witness& witness,
                                    const Characterization& result, const reach::ReachGraph& graph,
                                    std::size_t& close_calls);

}  // namespace dodona::star::detail
