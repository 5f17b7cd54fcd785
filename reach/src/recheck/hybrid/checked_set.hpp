#pragma once

#include <optional>

#include "../../dense/slabs.hpp"

namespace dodona::reach::detail {

/// The checker's zonotope, over (x, u, t, 1). What its operations round away goes into `slack`.
struct CheckedSet {
  Eigen::MatrixXd points;  ///< The centre, and then the generators.
  Eigen::VectorXd slack;   ///< How much further each coordinate may be off.

  [[nodiscard]] Eigen::Index generators() const { return points.cols() - 1; }
  [[nodiscard]] Eigen::VectorXd magnitudes() const;
  [[nodiscard]] lp::Interval range(const Eigen::RowVectorXd& row) const;

  void add_generators(const Eigen::MatrixXd& more);
  /// Turns the slack into generators, which a map then moves exactly.
  void absorb_slack();
  /// Leaves about `most` generators, among them the first `kept`. The others go into the slack.
  void thin_out(Eigen::Index most, Eigen::Index kept);
  void transform(const Eigen::MatrixXd& map);
  /// Keeps at least its points in `region`. False if it has none. `along` is as for
  /// choice::projection.
  bool clip(const Region& region, std::optional<Eigen::Index> along = {});

private:
  void allow_for_rounding(const Eigen::VectorXd& terms);
  void shorten_generators(const Eigen::RowVectorXd& row, lp::Interval side);
  void slide(const Eigen::RowVectorXd& row, lp::Interval side, std::optional<Eigen::Index> along);
};

/// The sum of the magnitudes in each row.
Eigen::VectorXd row_sums(const Eigen::Ref<const Eigen::MatrixXd>& matrix);

/// Whether a quantity within `range` may lie in the slab, with any value of the varying inputs.
inline bool may_meet(const Slab& slab, lp::Interval range) {
  return !(range.high + slab.spread < slab.side.low || range.low - slab.spread > slab.side.high);
}

}  // namespace dodona::reach::detail
