#include "checked_set.hpp"

#include <algorithm>

#include "../../dense/choices.hpp"
#include "../../numbers/error_model.hpp"

namespace dodona::reach::detail {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::RowVectorXd;
using Eigen::VectorXd;

VectorXd row_sums(const Eigen::Ref<const MatrixXd>& matrix) {
  VectorXd sums = VectorXd::Zero(matrix.rows());
  for (Index j = 0; j < matrix.cols(); ++j) sums += matrix.col(j).cwiseAbs();
  return sums;
}

VectorXd CheckedSet::magnitudes() const {
  return row_sums(points) + slack;
}

lp::Interval CheckedSet::range(const RowVectorXd& row) const {
  const RowVectorXd values = row * points;
  const VectorXd unsure = slack + error_model::many_roundings * magnitudes();
  const double radius = values.tail(generators()).lpNorm<1>() + row.cwiseAbs().dot(unsure);
  return {values(0) - radius, values(0) + radius};
}

void CheckedSet::allow_for_rounding(const VectorXd& terms) {
  slack += error_model::many_roundings * terms;
  // Whatever was computed, the last coordinate of a true point is 1.
  const Index last = slack.size() - 1;
  points.row(last).setZero()(0) = 1;
  slack(last) = 0;
}

void CheckedSet::add_generators(const MatrixXd& more) {
  points.conservativeResize(Eigen::NoChange, points.cols() + more.cols());
  points.rightCols(more.cols()) = more;
}

void CheckedSet::absorb_slack() {
  MatrixXd box = MatrixXd::Zero(slack.size(), (slack.array() != 0).count());
  for (Index i = 0, column = 0; i < slack.size(); ++i) {
    if (slack(i) != 0) box(i, column++) = slack(i);
  }
  add_generators(box);
  slack.setZero();
}

void CheckedSet::thin_out(Index most, Index kept) {
  if (generators() <= most) return;
  const std::vector<Index> ranked = choice::by_loss_in_a_box(points.rightCols(generators()), kept);
  const Index staying = std::clamp<Index>(most - kept - points.rows(), 0, std::ssize(ranked));
  MatrixXd fewer = points.leftCols(1 + kept + staying);
  for (Index rank = 0; rank < staying; ++rank) {
    const Index column = 1 + ranked[static_cast<std::size_t>(rank)];
    fewer.col(1 + kept + rank) = points.col(column);
    points.col(column).setZero();
  }
  slack += (1 + error_model::many_roundings) * row_sums(points.rightCols(generators() - kept));
  points = std::move(fewer);
}

void CheckedSet::transform(const MatrixXd& map) {
  const MatrixXd sizes = map.cwiseAbs();
  const VectorXd terms = sizes * magnitudes();
  points = MatrixXd(map * points);
  slack = VectorXd(sizes * slack);
  allow_for_rounding(terms);
}

// With all the others at their most helpful, a generator must still bring the row into the slab.
void CheckedSet::shorten_generators(const RowVectorXd& row, lp::Interval side) {
  const VectorXd terms = magnitudes();
  const RowVectorXd values = row * points;
  lp::Interval reach = range(row);
  for (Index j = 1; j < points.cols(); ++j) {
    const double length = 2 * std::abs(values(j));
    if (length <= 2 * error_model::hull * reach.radius()) continue;
    // The shares of its length that are of no use, at the row's low and at its high end.
    const double low = std::clamp(1 - (reach.high - side.low) / length, 0.0, 1.0);
    const double high = std::clamp(1 - (side.high - reach.low) / length, 0.0, 1 - low);
    reach += {low * length, -high * length};
    points.col(0) += (values(j) > 0 ? low - high : high - low) * points.col(j);
    points.col(j) *= 1 - low - high;
  }
  allow_for_rounding(terms);
}

// For any direction d, a point z of the slab is z - d (row . z), plus d times a value of the slab.
void CheckedSet::slide(const RowVectorXd& row, lp::Interval side, std::optional<Index> along) {
  const lp::Interval reach = range(row);
  side = {std::max(side.low, reach.low), std::min(side.high, reach.high)};
  const double radius = std::abs(side.radius());
  const auto projection = choice::projection(points.rightCols(generators()), row, radius, along);
  if (!projection) return;
  const VectorXd& direction = projection->direction;
  const VectorXd before = magnitudes();
  const RowVectorXd values = row * points;
  for (Index j = 0; j < points.cols(); ++j) points.col(j) -= values(j) * direction;
  points.col(0) += side.center() * direction;
  slack += row.cwiseAbs().dot(slack) * direction.cwiseAbs();
  if (const std::optional<Index> replaced = projection->replaced) {
    slack += points.col(1 + *replaced).cwiseAbs();
    points.col(1 + *replaced) = radius * direction;
  } else {
    add_generators(radius * direction);
  }
  allow_for_rounding(before + row.cwiseAbs().dot(before) * direction.cwiseAbs());
}

bool CheckedSet::clip(const Region& region, std::optional<Index> along) {
  if (region.empty) return false;
  const auto plain_range = [&](const RowVectorXd& row) {
    const RowVectorXd values = row * points;
    const double radius = values.tail(generators()).lpNorm<1>();
    return lp::Interval{values(0) - radius, values(0) + radius};
  };
  const std::vector<std::size_t> order = choice::narrowest_first(region, plain_range);
  for (const bool first_pass : {true, false}) {
    for (const std::size_t which : order) {
      const Slab& slab = region.slabs[which];
      if (!may_meet(slab, range(slab.row))) return false;
      const double give =
          slab.spread + error_model::many_roundings * slab.row.cwiseAbs().dot(magnitudes());
      const lp::Interval side{slab.side.low - give, slab.side.high + give};
      const lp::Interval inner = plain_range(slab.row);
      if (side.low <= inner.low && inner.high <= side.high) continue;
      shorten_generators(slab.row, side);
      if (first_pass) slide(slab.row, side, along);
    }
  }
  return true;
}

}  // namespace dodona::reach::detail
