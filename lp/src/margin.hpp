#pragma once

#include <optional>
#include <span>
#include <vector>

#include <dodona/lp/oracle.hpp>

namespace dodona::lp::detail {

/// row . x + weight * s <= row.bound, with a weight of 0 or more.
struct WeightedRow {
  Inequality row;
  double weight = 0;
};

struct Margin {
  Point point;
  double value = 0;                 ///< The s that `point` attains, recomputed from the rows.
  std::vector<double> multipliers;  ///< One for each row.
  bool proved = false;              ///< The multipliers bound s from above, close to `value`.
};

/// Maximises s within `range` over the unit box. Nothing if no solver finds a point that meets the
/// rows of weight 0.
std::optional<Margin> maximize_margin(std::span<const WeightedRow> rows, Interval range,
                                      Backend backend = Backend::automatic);

}  // namespace dodona::lp::detail
