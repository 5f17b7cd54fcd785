#pragma once

#include <vector>

#include "../flow/flowpipe.hpp"
#include "stepper.hpp"

namespace dodona::reach::detail {

/// The second opinion's hull: a centre and generators in double-double arithmetic, each with its
/// own doubt, cut by one step of interval arithmetic on the box.
class Enclosure final : public Flowpipe {
public:
  /// `step` takes (x, u, 1) to the next x, and must outlive it.
  Enclosure(const Stepper& step, const Box& start);

  bool advance(Box& box) override;
  [[nodiscard]] Zonotope shape() const override;

private:
  /// One zonotope around the first states, as it moves.
  struct Body {
    DoubleDoubles center;  ///< As (x, u, 1).
    std::vector<DoubleDoubles> generators{};
    std::size_t kept = 0;  ///< The rest of the generators are a Zonotope's slack.
  };

  void move(std::vector<DoubleDoubles>& generators) const;
  /// How far a state may lie from the centre, with the generators before `first` left out.
  [[nodiscard]] double radius(const Body& body, std::size_t state, std::size_t first) const;
  [[nodiscard]] lp::Interval row_over(std::size_t row, const Box& box) const;

  const Stepper& step_;
  std::size_t states_;
  std::vector<DoubleDoubles> columns_;   ///< Of the step's matrix.
  std::vector<Body> bodies_;             ///< Of the box, and then of its shape.
  std::vector<DoubleDoubles> of_input_;  ///< Of the input that is as old as the steps taken.
  std::vector<double> pushed_;           ///< How far all inputs so far can have moved each state.
};

StepMatrix step_matrix_of(const Stepper& forward, const Dynamics& dynamics);

}  // namespace dodona::reach::detail
