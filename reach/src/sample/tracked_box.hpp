#pragma once

#include <span>
#include <vector>

#include <dodona/lp/form.hpp>

#include "tracked.hpp"

namespace dodona::reach::detail {

/// The centre and the half-widths of a box, as its ends were meant.
struct TrackedBox {
  struct Side {
    std::size_t coordinate;
    Tracked size;
  };

  explicit TrackedBox(std::span<const lp::Interval> box) {
    const Tracked half{0.5};
    for (std::size_t i = 0; i < box.size(); ++i) {
      const Tracked low = half * Tracked::meant(box[i].low);
      const Tracked high = half * Tracked::meant(box[i].high);
      if (box[i].low != -box[i].high) center.push_back({i, high + low});
      // A narrow side far from 0 has most of its digits in the error.
      if (box[i].radius() > 0) columns.push_back({i, (high - low).normalized()});
    }
  }

  std::vector<Side> center;   ///< The coordinates in which it is not 0.
  std::vector<Side> columns;  ///< The half-width for each column of the unit box.
};

/// Collects a form's coefficients, rounded to doubles, and the uncertainty of them all.
struct RoundedColumns {
  std::vector<double> values;
  double uncertainty = 0;

  /// What is left of a coefficient that has cancelled becomes exactly 0.
  void push_back(double value, double its_uncertainty) {
    values.push_back(std::abs(value) <= its_uncertainty ? 0 : value);
    uncertainty += its_uncertainty;
  }
};

}  // namespace dodona::reach::detail
