#pragma once

#include <optional>

#include "slabs.hpp"

/// A zonotope is a matrix here: its centre, and then its generators. Its last coordinate is always
/// 1, so that an affine map is one product.
namespace dodona::reach::detail {

lp::Interval range_on(const Eigen::MatrixXd& set, const Eigen::RowVectorXd& row);

/// With a generator for each side of a box.
void add_box(Eigen::MatrixXd& set, const Eigen::VectorXd& radii);

/// Boxes the generators that lose least by that, until `most` are left. The first `kept` stay.
void reduce(Eigen::MatrixXd& set, Eigen::Index most, Eigen::Index kept);

/// Shrinks `set` towards its part in `region`, and says whether there may be any. `along` is a
/// generator that follows the flow.
bool cut(Eigen::MatrixXd& set, const Region& region, std::optional<Eigen::Index> along = {});

}  // namespace dodona::reach::detail
