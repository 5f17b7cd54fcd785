#pragma once

#include <optional>
#include <string>

#include <dodona/reach/claim.hpp>

#include "exponentials.hpp"

namespace dodona::reach::detail {

/// Follows a timed execution on the model itself, with no slab and no search, and looks at it at
/// many moments. Says why it is none, or is not unsafe at its end, if that is so.
std::optional<std::string> fault_in_replay(const Model& model, const TimedExecution& execution,
                                           Exponential exponential);

}  // namespace dodona::reach::detail
