#include "slabs.hpp"

#include <algorithm>
#include <utility>

#include "../numbers/error_model.hpp"

namespace dodona::reach::detail {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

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
// that are in it. The flow's direction loses least where it crosses the slab briskly.
void project(MatrixXd& set, const Eigen::RowVectorXd& row, lp::Interval side, Index along) {
  constexpr double brisk = 0.2;          // The flow's share of the row's range.
  constexpr double worth_by_flow = 0.9;  // The slab's share of it.
  constexpr double worth_otherwise = 0.25;
  const Index count = set.cols() - 1;
  Eigen::RowVectorXd values = row * set;
  const double radius = values.tail(count).lpNorm<1>();
  side = {std::max(side.low, values(0) - radius), std::min(side.high, values(0) + radius)};
  const bool by_flow = along > 0 && std::abs(values(along)) > brisk * radius;
  if (!(side.radius() < (by_flow ? worth_by_flow : worth_otherwise) * radius)) return;
  const VectorXd direction = by_flow
                                 ? VectorXd(set.col(along) / values(along))
                                 : VectorXd(set.rightCols(count) * values.tail(count).transpose() /
                                            values.tail(count).squaredNorm());
  if (!direction.allFinite()) return;
  values(0) -= side.center();
  set.noalias() -= direction * values;
  if (!by_flow) set.conservativeResize(Eigen::NoChange, set.cols() + 1);
  set.col(by_flow ? along : set.cols() - 1) = direction * std::abs(side.radius());
}

}  // namespace

Slab Slab::above(const Eigen::RowVectorXd& function, bool strictly) {
  Slab slab{function};
  const double constant = std::exchange(slab.row(function.size() - 1), 0);
  const auto first = std::ranges::find_if(slab.row, [](double entry) { return entry != 0; });
  const bool rising = first == slab.row.end() || *first > 0;
  if (!rising) slab.row = -slab.row;
  (rising ? slab.side.low : slab.side.high) = rising ? 0 - constant : constant;
  slab.strict.at(rising ? 0 : 1) = strictly;
  return slab;
}

Region& Region::add(const Slab& slab) {
  auto own = std::ranges::find_if(slabs, [&](const Slab& one) { return one.row == slab.row; });
  if (own == slabs.end()) own = slabs.insert(own, slab);
  if (slab.side.low >= own->side.low)
    own->strict[0] = slab.strict[0] || (own->strict[0] && slab.side.low == own->side.low);
  if (slab.side.high <= own->side.high)
    own->strict[1] = slab.strict[1] || (own->strict[1] && slab.side.high == own->side.high);
  own->side = {std::max(own->side.low, slab.side.low), std::min(own->side.high, slab.side.high)};
  const auto excludes = [](double low, double high, bool strictly) {
    return low > high || (low == high && strictly);
  };
  empty = empty || excludes(own->side.low, own->side.high, own->strict[0] || own->strict[1]);
  if (own->row.isZero(0)) {
    empty = empty || excludes(own->side.low, 0, own->strict[0]) ||
            excludes(0, own->side.high, own->strict[1]);
    slabs.erase(own);
  }
  return *this;
}

Region& Region::add(const Region& other) {
  for (const Slab& slab : other.slabs) add(slab);
  empty = empty || other.empty;
  return *this;
}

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
  const VectorXd radii = set.rightCols(set.cols() - 1).cwiseAbs().rowwise().sum();
  const VectorXd units = (radii.array() > 0).select(radii.cwiseInverse(), 0);
  std::vector<std::pair<double, Index>> losses;
  for (Index j = kept + 1; j < set.cols(); ++j) {
    const VectorXd scaled = set.col(j).cwiseAbs().cwiseProduct(units);
    losses.emplace_back(scaled.maxCoeff() - scaled.sum(), j);
  }
  std::ranges::sort(losses);
  const Index staying = std::max<Index>(0, most - kept - set.rows());
  MatrixXd fewer = set.leftCols(1 + kept + staying);
  VectorXd box = VectorXd::Zero(set.rows());
  for (Index rank = 0; const auto& [loss, column] : losses) {
    if (rank < staying) fewer.col(1 + kept + rank) = set.col(column);
    if (rank++ >= staying) box += set.col(column).cwiseAbs();
  }
  add_box(fewer, box);
  set = std::move(fewer);
}

bool cut(MatrixXd& set, const Region& region, Index along) {
  if (region.empty) return false;
  // The slab that leaves least goes first, since only one can use the flow's direction.
  std::vector<std::pair<double, std::size_t>> shares;
  for (const Slab& slab : region.slabs) {
    const lp::Interval range = range_on(set, slab.row);
    const double left = std::min(range.high, slab.side.high) - std::max(range.low, slab.side.low);
    shares.emplace_back(range.radius() > 0 ? left / range.radius() : 2, shares.size());
  }
  std::ranges::sort(shares);
  for (const bool projects : {true, false}) {
    for (const auto& [share, which] : shares) {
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
