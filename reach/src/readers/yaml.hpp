#pragma once

#include <string>
#include <string_view>

#include "../description/node.hpp"

namespace dodona::reach::detail {

/// From YAML or JSON. Aliases and nesting are bounded.
Node::Ref parse_document(std::string_view yaml, const std::string& source);

}  // namespace dodona::reach::detail
