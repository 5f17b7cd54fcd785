#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include <Eigen/Core>

#include <dodona/lp/form.hpp>

namespace dodona::reach::detail {

/// The points at which `row` lies within `side`.
struct Slab {
  Eigen::RowVectorXd row;  ///< Its first entry that is not 0 is positive, and its last is 0.
  lp::Interval side{-HUGE_VAL, HUGE_VAL};
  std::array<bool, 2> strict{};
  double spread = 0;       ///< What the varying inputs can add to the row.
  Eigen::Index place = 0;  ///< Among the rows that its mode watches.

  /// Where an affine function is at least 0, or above.
  static Slab above(const Eigen::RowVectorXd& function, bool strictly = false);

  [[nodiscard]] bool is_face() const { return side.low == side.high && spread == 0; }
  /// How far a value in `range` can lie inside. Below 0, all lie outside.
  [[nodiscard]] double depth(lp::Interval range) const {
    return std::min(side.high - range.low, range.high - side.low) + spread;
  }
};

/// An intersection of slabs, no two of which have the same row.
struct Region {
  std::vector<Slab> slabs{};
  bool empty = false;

  Region& add(const Slab& slab);
  Region& add(const Region& other);
};

}  // namespace dodona::reach::detail
