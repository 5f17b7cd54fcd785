#pragma once

#include <dodona/reach/model_file.hpp>

namespace dodona::reach::detail {

/// With all that `options` says in place of its keys.
Description overridden(Description description, const ReadOptions& options);

}  // namespace dodona::reach::detail
