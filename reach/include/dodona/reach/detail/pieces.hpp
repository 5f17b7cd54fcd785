#pragma once

#include <vector>

#include <dodona/reach/expression.hpp>

namespace dodona::reach::detail {

/// One convex piece of a predicate: it holds where all these expressions are at least 0.
using Margins = std::vector<Expression>;

/// The predicate in `mode`, as a union of convex pieces. Throws InputError if there are too many.
std::vector<Margins> convex_pieces(const Predicate& predicate, ModeId mode);

}  // namespace dodona::reach::detail
