#pragma once

#include <string_view>

#include <dodona/reach/model.hpp>

#include "constraints.hpp"

namespace dodona::reach::detail {

/// Model::set_specification, with other meanings for the parameters.
void set_specification(Model& model, std::string_view source, const Vocabulary& constants,
                       const Origin& origin);

}  // namespace dodona::reach::detail
