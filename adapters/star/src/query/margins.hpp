#pragma once

#include <vector>

#include <dodona/reach/model.hpp>

namespace dodona::star::detail {

/// One convex piece of a predicate: it holds where all these expressions are at least 0.
using Margins = std::vector<reach::Expression>;

/// The predicate in `mode`, as a union of convex pieces. Throws InputError if there are too many.
std::vector<Margins> convex_pieces(const reach::Predicate& predicate, reach::ModeId mode);

}  // namespace dodona::star::detail
