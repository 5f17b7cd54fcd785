#pragma once

#include <vector>

#include <dodona/reach/detail/pieces.hpp>
#include <dodona/reach/reach_graph.hpp>

namespace dodona::star::detail {

using reach::detail::convex_pieces;
using reach::detail::Margins;

/// What the least of `margins` cannot exceed on `set`, by their ranges.
double margin_bound(const reach::Snapshot& set, const Margins& margins);
/// The greatest value on `set` of the least of `margins`, by LPs. `table` is that of the set.
double greatest_margin(const lp::Conditions& table, const reach::Snapshot& set,
                       const Margins& margins);
/// Whether the ranges alone give that value.
bool is_plain(const reach::Snapshot& set, const Margins& margins);

}  // namespace dodona::star::detail
