#pragma once

#include <string_view>
#include <vector>

#include <dodona/reach/model.hpp>

namespace dodona::reach::detail {

/// Reads a formula about `model`. A comparison that equals none of its propositions is appended to
/// `added`, whose members count on from those. With no `added`, it throws OutOfScope.
Formula parse_formula(std::string_view source, const Model& model, const Origin& origin,
                      std::vector<Proposition>* added);

}  // namespace dodona::reach::detail
