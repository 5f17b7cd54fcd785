#pragma once

#include <functional>
#include <optional>
#include <vector>

#include <dodona/reach/model.hpp>

#include "slabs.hpp"

/// What decides how tight the bounds on a hybrid model are. Any other choices would give true
/// bounds too, so the checker follows these without trusting them.
namespace dodona::reach::detail::choice {

using Generators = Eigen::Ref<const Eigen::MatrixXd>;

inline constexpr std::size_t most_visits = 20'000;   ///< To modes, from one cell.
inline constexpr std::size_t finest_level = 14;      ///< Four million steps.
inline constexpr std::size_t steps_a_window = 8;     ///< A shorter one is looked at by finer steps.
inline constexpr std::size_t finest_narrowing = 14;  ///< What is then left is of the second order.
inline constexpr double windows_a_run = 16;  ///< At level 0, none is longer than this share.
inline constexpr Eigen::Index most_input_generators = 1024;  ///< Of one visit.

/// The step of level 0, for a run that lasts until `end`. Throws OutOfReach on an overflow.
double longest_step(const Sparse& a, double end);

/// With which a visit may begin, if the initial set has `kept`.
Eigen::Index most_generators(Eigen::Index coordinates, Eigen::Index kept, bool inputs_vary);

/// The generators after the first `kept`. Those that a box would lose most of come first.
std::vector<Eigen::Index> by_loss_in_a_box(const Generators& generators, Eigen::Index kept);

/// The slabs of a region. The one that leaves least of a set is first, since only one can use the
/// flow's direction.
std::vector<std::size_t> narrowest_first(
    const Region& region, const std::function<lp::Interval(const Eigen::RowVectorXd&)>& range_on);

struct Projection {
  Eigen::VectorXd direction;             ///< The row rises by 1 along it.
  std::optional<Eigen::Index> replaced;  ///< A generator of which it leaves nothing.
};

/// How to move a zonotope into a slab of that radius, if that is worth it. The generator `along`
/// follows the flow, and loses least where it crosses the slab briskly.
std::optional<Projection> projection(const Generators& generators, const Eigen::RowVectorXd& row,
                                     double radius, std::optional<Eigen::Index> along);

}  // namespace dodona::reach::detail::choice
