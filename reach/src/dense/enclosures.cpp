#include "enclosures.hpp"

#include <algorithm>
#include <utility>

#include "../numbers/error_model.hpp"
#include "choices.hpp"

namespace dodona::reach::detail {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

choice::Generators generators_of(const MatrixXd& set) {
  return set.rightCols(set.cols() - 1);
}

/// The slab's side, widened by the inputs and by rounding.
lp::Interval reach_of(const Slab& slab, const MatrixXd& set) {
  const double terms = slab.row.cwiseAbs().dot(set.cwiseAbs().rowwise().sum());
  const double give = slab.spread + error_model::many_roundings * terms;
  return {slab.side.low - give, slab.side.high + give};
}

/// Narrows each generator to the part of it that can put the row within `side`.
void contract(MatrixXd& set, const Eigen::RowVectorXd& row, lp::Interval side) {
  Eigen::RowVectorXd values = row * set;
  double radius = values.tail(set.cols() - 1).lpNorm<1>();
  for (Index j = 1; j < set.cols(); ++j) {
    const double size = std::abs(values(j));
    if (size <= error_model::hull * radius) continue;
    const double others = radius - size;
    const lp::Interval part{std::clamp((side.low - values(0) - others) / size, -1.0, 1.0),
                            std::clamp((side.high - values(0) + others) / size, -1.0, 1.0)};
    if (part.radius() == 1) continue;
    set.col(0) += std::copysign(1.0, values(j)) * part.center() * set.col(j);
    set.col(j) *= part.radius();
    values(0) += part.center() * size;
    radius = others + part.radius() * size;
  }
}

// Moving each point along any one direction, to some value within the slab, loses none of those
// that are in it.
void project(MatrixXd& set, const Eigen::RowVectorXd& row, lp::Interval side,
             std::optional<Index> along) {
  const lp::Interval range = range_on(set, row);
  side = {std::max(side.low, range.low), std::min(side.high, range.high)};
  const auto projection = choice::projection(generators_of(set), row, side.radius(), along);
  if (!projection) return;
  const auto& [direction, replaced] = *projection;
  Eigen::RowVectorXd values = row * set;
  values(0) -= side.center();
  set.noalias() -= direction * values;
  if (!replaced) set.conservativeResize(Eigen::NoChange, set.cols() + 1);
  set.col(replaced ? 1 + *replaced : set.cols() - 1) = direction * std::abs(side.radius());
}

}  // namespace

lp::Interval range_on(const MatrixXd& set, const Eigen::RowVectorXd& row) {
  const Eigen::RowVectorXd values = row * set;
  const double radius = values.tail(set.cols() - 1).lpNorm<1>();
  return {values(0) - radius, values(0) + radius};
}

void add_box(MatrixXd& set, const VectorXd& radii) {
  Index column = set.cols();
  set.conservativeResizeLike(MatrixXd::Zero(set.rows(), column + (radii.array() != 0).count()));
  for (Index i = 0; i < radii.size(); ++i) {
    if (radii(i) != 0) set(i, column++) = radii(i);
  }
}

void reduce(MatrixXd& set, Index most, Index kept) {
  if (set.cols() - 1 <= most) return;
  const std::vector<Index> ranked = choice::by_loss_in_a_box(generators_of(set), kept);
  const Index staying = std::max<Index>(0, most - kept - set.rows());
  MatrixXd fewer = set.leftCols(1 + kept + staying);
  VectorXd box = VectorXd::Zero(set.rows());
  for (Index rank = 0; const Index generator : ranked) {
    if (rank < staying) fewer.col(1 + kept + rank) = set.col(1 + generator);
    if (rank++ >= staying) box += set.col(1 + generator).cwiseAbs();
  }
  add_box(fewer, box);
  set = std::move(fewer);
}

bool cut(MatrixXd& set, const Region& region, std::optional<Index> along) {
  if (region.empty) return false;
  const std::vector<std::size_t> order = choice::narrowest_first(
      region, [&](const Eigen::RowVectorXd& row) { return range_on(set, row); });
  for (const bool projects : {true, false}) {
    for (const std::size_t which : order) {
      const Slab& slab = region.slabs[which];
      const lp::Interval side = reach_of(slab, set);
      const lp::Interval range = range_on(set, slab.row);
      if (range.high < side.low || range.low > side.high) return false;
      if (side.low <= range.low && range.high <= side.high) continue;
      contract(set, slab.row, side);
      if (projects) project(set, slab.row, side, along);
    }
  }
  return true;
}

}  // namespace dodona::reach::detail
