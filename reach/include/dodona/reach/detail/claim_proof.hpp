#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include <dodona/lp/form.hpp>

namespace dodona::reach::detail {

/// A cell: an interval for each parameter that has a range, or for each generator of an initial
/// set.
using Sides = std::vector<lp::Interval>;

/// The lower and the upper half.
std::array<Sides, 2> halves_of(const Sides& cell, std::size_t side);

/// Weights for the margins of a convex piece, whose sum under them stays below 0 for a while.
struct Separation {
  double until = 0;  ///< In steps. It is infinite for all that follows CellProof::end.
  std::vector<double> weights;
};

/// That many strides, each of which is dt halved `level` times.
struct Strides {
  int level = 0;
  std::size_t count = 0;
};

/// The choices under which bounds show an invariant for one cell of parameters. Any choices give
/// true bounds, and poor ones only give loose ones.
struct CellProof {
  /// Of the time up to `end`, for the bounds on what the ranges do to the dynamics. The work is
  /// their square, and more gain little.
  static constexpr double bins = 64;

  double end = 0;         ///< In steps. From here on, one bound serves for all time.
  std::size_t parts = 0;  ///< As for Source::over.
  std::vector<Strides> strides{};
  /// For each piece, from its first moment on. A piece of one margin needs none.
  std::vector<std::vector<Separation>> separations{};
  /// Whether the states give way to those sums of them that the invariant can observe.
  bool observed = false;

  /// For a hybrid model: how often the steps are halved, and whether one bound serves for every
  /// order of the modes. Its cells are those of the initial set.
  std::size_t level = 0;
  bool any_switching = false;
  /// For a model with kinks: no state changes faster than this.
  std::vector<double> speeds{};
};

/// A binary tree of cells, whose root comes first.
struct ClaimProof {
  struct Node {
    std::optional<std::size_t> split{};  ///< The range that is halved. A leaf has none.
    std::size_t lower = 0;               ///< A later node. The upper half follows it.
    CellProof cell{};
  };
  std::vector<Node> nodes;

  /// The leaves with their cells, which leave nothing of `whole` out. Throws std::runtime_error if
  /// the nodes are no tree of its halves.
  [[nodiscard]] std::vector<std::pair<Sides, const CellProof*>> leaves(Sides whole) const;
};

}  // namespace dodona::reach::detail
