#pragma once

#include <functional>
#include <vector>

#include <dodona/reach/detail/claim_proof.hpp>

#include "envelope.hpp"

namespace dodona::reach::detail {

/// A problem, with what all its traces use.
struct Workbench {
  Workbench(const OuterModel& outer, Scope scope, Effort& its_effort, bool observed = false)
      : effort(its_effort),
        problem(outer, scope, observed),
        rows(problem, effort),
        envelope(problem, rows, effort) {}

  Effort& effort;
  SafetyProblem problem;
  Rows rows;
  Envelope envelope;
};

/// The rows l(t) = normal * exp(A t) at some moments, the knots, by what each does to the sets.
/// Between two knots a row stays near its chord: within stride^2 / 8 of its second derivative
/// l A A, over the envelope. That remainder is all that dense time adds.
class Trace {
public:
  /// For one normal.
  struct Track {
    /// By knot: the product with the initial set's centre, and then with each generator.
    std::vector<double> start;
    /// By knot: what each input and the constant term add in one step of time. In a trace of
    /// samples, that is for the stride that ends there.
    std::vector<double> gain;
    std::vector<double> kernel;       ///< By knot: the same in magnitude, for each disturbed state.
    std::vector<ByCause> errors;      ///< By knot, of those three.
    std::vector<ByCause> remainders;  ///< By stride.
    std::vector<Eigen::Array2d> rest;  ///< By knot: the product with Envelope::for_ever, if asked.
  };

  /// It restarts the workbench's rows, and has them to itself for as long as it advances.
  Trace(Workbench& bench, bool dense);

  /// For each normal, what a next stride would add.
  [[nodiscard]] std::vector<ByCause> remainders(int level) const;
  /// For each normal, about how large each cause has made it so far.
  [[nodiscard]] const std::vector<ByCause>& sizes() const { return sizes_; }
  /// Throws OutOfReach on an overflow, or once it holds too much.
  void advance(int level);

  [[nodiscard]] const SafetyProblem& problem() const { return bench_.problem; }
  [[nodiscard]] Effort& effort() const { return bench_.effort; }
  [[nodiscard]] bool dense() const { return dense_; }
  [[nodiscard]] const std::vector<double>& knots() const { return knots_; }
  [[nodiscard]] const std::vector<Strides>& strides() const { return strides_; }
  [[nodiscard]] const Track& track(std::size_t normal) const { return tracks_[normal]; }
  /// The number of generators that each part of the initial set has here. Where no two normals are
  /// ever added up, a box or a zonotope needs only one, the sum of their magnitudes.
  [[nodiscard]] const std::vector<Eigen::Index>& widths() const { return widths_; }
  [[nodiscard]] Eigen::Map<const Eigen::VectorXd> start(std::size_t normal, std::size_t knot) const;
  [[nodiscard]] Eigen::Map<const Eigen::VectorXd> gain(std::size_t normal, std::size_t knot) const;

  /// The stride that `moment` lies in.
  [[nodiscard]] std::size_t stride_at(double moment) const;
  /// Visits the parts of each stride between two moments, or in a trace of samples each step by
  /// itself, for as long as `visit` returns true.
  bool each_span(double from, double to, const std::function<bool(double, double)>& visit) const;

private:
  void record(std::size_t normal, double stride);

  Workbench& bench_;
  bool dense_;
  std::vector<Eigen::Index> widths_;
  std::vector<double> knots_{0};
  std::vector<Strides> strides_;
  std::vector<Track> tracks_;
  std::vector<ByCause> sizes_;
  /// Of the last knot, by normal: |l A A|, and how far l may be off.
  std::vector<std::array<Eigen::VectorXd, 2>> bends_;
  Eigen::VectorXd row_;
  Eigen::VectorXd error_;
};

}  // namespace dodona::reach::detail
