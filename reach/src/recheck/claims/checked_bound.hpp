#pragma once

#include <span>
#include <vector>

#include <dodona/reach/detail/claim_proof.hpp>

#include "motion.hpp"
#include "polyline.hpp"

namespace dodona::reach::detail {

/// normal . x + feedthrough . u + constant, with what is unknown of it as in a
/// SafetyProblem::Margin.
struct Quantity {
  DoubleDoubles normal;
  Eigen::VectorXd feedthrough;
  double constant = 0;  ///< Rounded up.
  Eigen::VectorXd unknown;
  double unknown_rest = 0;

  /// 0.
  explicit Quantity(const SafetyProblem& problem);
  void add(const SafetyProblem& problem, std::size_t its_normal, double factor);
  /// `weight` is not negative.
  void add(const SafetyProblem& problem, const SafetyProblem::Margin& margin, double weight);
};

/// The moments at which a row is worked out, up to `end` at least.
struct Grid {
  std::vector<Strides> strides;
  double end = 0;
  /// Otherwise the strides are the steps, each input is held over one, and only they count.
  bool dense = false;
};

/// An upper bound on a quantity under the known dynamics, over all executions. With l(t) the normal
/// times exp(A t), the quantity is l(t) x(0), plus the integral of l(age) (B u + c) over the ages
/// of the inputs. The most that each can be is convex in l, so it stays below its chord but for the
/// distance of l from its own.
class CheckedBound {
public:
  /// Throws OutOfReach if a number overflows.
  CheckedBound(Motion& motion, const Quantity& quantity, const Grid& grid);

  /// The moments that count between the two, cut where a stride ends.
  [[nodiscard]] std::vector<lp::Interval> spans(double from, double to) const;
  /// Over a part of such a span.
  [[nodiscard]] double over(lp::Interval span) const;
  /// From the grid's end on, for a problem that has no end.
  [[nodiscard]] double later() const { return later_; }

  /// By age: what a disturbance of 1 in each disturbed state adds in one step of time.
  [[nodiscard]] const std::vector<Polyline>& responses() const { return responses_; }
  /// What those add together at all ages past the grid's end.
  [[nodiscard]] double late_response() const { return late_response_; }

private:
  struct Knot;
  /// Of the inputs.
  struct Phase {
    lp::Interval time;
    double feedthrough = 0;
    Polyline rate{};  ///< By age: what they add in one step of time.
  };

  [[nodiscard]] Knot knot_of(Motion& motion, DoubleDoubles row, double moment) const;
  void join(const Knot& left, const Knot& right, const ByCause& remainder);
  void look_ahead(Motion& motion, const Knot& knot);
  [[nodiscard]] double added_by_inputs(double moment) const;

  bool dense_;
  bool continuous_;
  double end_;
  double constant_;
  Polyline start_;  ///< What is left of the initial state.
  std::vector<Phase> phases_;
  std::vector<Polyline> responses_;
  double later_ = HUGE_VAL;
  double late_response_ = HUGE_VAL;
};

}  // namespace dodona::reach::detail
