#pragma once

#include <functional>

#include <dodona/arrangement/cells.hpp>

/// The choice of a builder. It counts nodes, questions and operations, so it is the same on any
/// machine. No choice changes a complete diagram.
namespace dodona::arrangement::detail::plan {

/// For one arrangement and Equivalence::structural: by a walk, a cover, or one after the other.
Cells cells(const Arrangement& arrangement, const dd::Order& order, const Options& options);

/// Arrangements that share their beginnings and their ends, as the paths of a graph do.
struct Paths {
  double count = 1;  ///< Feasible or not.
  std::size_t junctions = 0;
  std::function<Cells(const Options&)> together;  ///< It builds in the default order.
  std::function<Cells(const Options&)> one_by_one;
};

/// The union of their cells.
Cells cells(const Paths& paths, const dd::Order& order, const Options& options);

}  // namespace dodona::arrangement::detail::plan
