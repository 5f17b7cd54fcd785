#pragma once

#include <span>

#include "enclosures.hpp"
#include "timed_automaton.hpp"

namespace dodona::reach::detail {

/// The states of one visit at one moment, if every varying input stayed at its centre.
struct Moment {
  Moment(const TimedAutomaton::Place& place, Eigen::MatrixXd its_set);

  Eigen::MatrixXd set;
  Eigen::VectorXd center;  ///< Of each row that the mode watches.
  Eigen::VectorXd radius;
  Eigen::VectorXd bend;  ///< The magnitudes of the second derivative.
};

/// What varying inputs can have added to the states since a visit began. It only grows, so it holds
/// for all earlier moments too. No box in it is ever turned, which would make it grow.
class Response {
public:
  Response(const TimedAutomaton& automaton, const TimedAutomaton::Place& place,
           const TimedAutomaton::Stride& stride);

  void advance();
  /// By the rows that the mode watches.
  [[nodiscard]] const Eigen::VectorXd& radius() const { return radius_; }
  /// Adds its generators to a zonotope, and its box to `box`.
  void add_to(Eigen::MatrixXd& set, Eigen::VectorXd& box) const;

private:
  const TimedAutomaton::Place& place_;
  const TimedAutomaton::Stride& stride_;
  Eigen::MatrixXd newest_;  ///< The generators of the oldest input, and then of its stray.
  Eigen::Index inputs_;
  Eigen::MatrixXd generators_;
  Eigen::Index count_ = 1;
  Eigen::VectorXd box_;
  Eigen::VectorXd radius_;
};

/// How far the states can be from their chord during the stride that begins at `from`.
Eigen::VectorXd bulge(const Moment& from, const TimedAutomaton::Stride& stride);

/// A zonotope around all states between some moments, which are a stride apart. The first `kept`
/// generators stay in their places, and the next one follows the flow.
Eigen::MatrixXd swept(std::span<const Moment> moments, const TimedAutomaton::Stride& stride,
                      const Response& response, Eigen::Index kept);

}  // namespace dodona::reach::detail
