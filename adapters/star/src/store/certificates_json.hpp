#pragma once

#include <dodona/star/certificates.hpp>

#include "json_values.hpp"

namespace dodona::star::detail {

json certificates_to_json(const Certificates& certificates);
/// Of any format. Throws InputError or json::exception on damage.
Certificates certificates_from(const json& in, const reach::Model& model);

}  // namespace dodona::star::detail
