#pragma once

#include <functional>
#include <string>

#include "timed_automaton.hpp"

namespace dodona::reach::detail {

/// What the bounds show for all executions from one cell.
struct Tracing {
  double depth = -HUGE_VAL;  ///< None goes further into the unsafe set.
  bool whole = true;         ///< If not, the work has ended early, and `depth` is no bound.
  std::string trouble{};     ///< Where the bounds first reached the unsafe set, or why they ended.
  bool crowded = false;      ///< They ended because the jumps were too many.
  double latest = 0;         ///< None lasts beyond this time.
  Eigen::VectorXd influence{};  ///< Of each side, on when the jumps happen and on the depth.

  [[nodiscard]] bool holds() const { return whole && depth < 0; }
};

/// Gets the range of the watched quantity in a mode, during some time.
using Watcher = std::function<void(ModeId mode, lp::Interval during, lp::Interval range)>;

/// Carries one zonotope through each visit to a mode, by steps that are halved `level` times. With
/// a `watcher` it goes on to the end, whatever it meets. Throws Stopped when the effort is spent.
Tracing trace_cell(TimedAutomaton& automaton, const Sides& cell, std::size_t level, Effort& effort,
                   const Watcher& watcher = {});

/// The same for the whole initial set, if the modes could switch at any time. Not whole if there is
/// a reset.
Tracing trace_any_switching(TimedAutomaton& automaton, std::size_t level, Effort& effort,
                            const Watcher& watcher = {});

/// The zonotope of a cell.
Eigen::MatrixXd set_of(const TimedAutomaton& automaton, const Sides& cell);

}  // namespace dodona::reach::detail
