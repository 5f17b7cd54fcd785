#pragma once

#include <random>

#include "tracer.hpp"

namespace dodona::reach::detail {

/// Looks for an unsafe execution by simulation, with every event at its exact time.
class Falsifier {
public:
  struct Run {
    double depth = -HUGE_VAL;  ///< The furthest that it goes into the unsafe set.
    bool unsafe = false;       ///< Whether that is clear of rounding.
    TimedExecution execution{};
  };

  Falsifier(TimedAutomaton& automaton, Effort& effort);

  /// From the middle of a cell and from some of its corners, with early, late and random jumps.
  /// Each run is then steered towards the unsafe set. Throws Stopped when the effort is spent.
  void try_cell(const Sides& cell, std::size_t corners);

  /// The deepest so far.
  [[nodiscard]] const Run& best() const { return best_; }
  /// Where an execution was seen to jump ever faster, if one was.
  [[nodiscard]] const std::string& zeno() const { return zeno_; }

private:
  class Runner;
  /// A part of the time, over which the input is held.
  struct Slot {
    double from = 0;
    const lp::Polytope* allowed = nullptr;
  };

  /// For each slot, the input that goes furthest along its row of `gradients`.
  [[nodiscard]] Eigen::MatrixXd inputs_along(const Eigen::MatrixXd& gradients) const;

  void try_point(const Eigen::MatrixXd& set, Eigen::VectorXd corner, double eagerness);

  TimedAutomaton& automaton_;
  Effort& effort_;
  std::vector<Slot> slots_;  ///< None if at some time no input can be held.
  std::mt19937_64 random_{1};
  Run best_;
  std::string zeno_;
};

}  // namespace dodona::reach::detail
