#pragma once

#include <vector>

#include <dodona/reach/reach_graph.hpp>

namespace dodona::star::detail {

/// One convex piece of a predicate: it holds where all these expressions are at least 0.
using Margins = std::vector<reach::Expression>;

/// The predicate in `mode`, as a union of convex pieces. Throws InputError if there are too many.
std::vector<Margins> convex_pieces(const reach::Predicate& predicate, reach::ModeId mode);

/// What the least of `margins` cannot exceed on `set`, by their ranges.
double margin_bound(const reach::Snapshot& set, const Margins& margins);
/// The greatest value on `set` of the least of `margins`, by LPs. `table` is that of the set.
double greatest_margin(const lp::Conditions& table, const reach::Snapshot& set,
                       const Margins& margins);
/// Whether the ranges alone give that value.
bool is_plain(const reach::Snapshot& set, const Margins& margins);

}  // namespace dodona::star::detail
