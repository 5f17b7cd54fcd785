#pragma once

#include <stop_token>

#include <dodona/arrangement/arrangement.hpp>

namespace dodona::arrangement::detail {

/// About how many cells there are, or `enough` if that is less. It follows a few prefixes down, and
/// multiplies the numbers of children that they have on average.
double estimate_cells(const Arrangement& arrangement, const dd::Order& order, lp::Oracle& oracle,
                      double enough, const std::stop_token& stop);

}  // namespace dodona::arrangement::detail
