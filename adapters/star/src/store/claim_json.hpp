#pragma once

#include <dodona/reach/claim.hpp>

#include "json_values.hpp"

namespace dodona::star::detail {

json claim_to_json(const reach::Claim& claim);
reach::Claim claim_from(const json& in);

}  // namespace dodona::star::detail
