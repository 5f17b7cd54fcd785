#pragma once

#include <optional>
#include <vector>

#include <dodona/reach/detail/source.hpp>

#include "../sets/support.hpp"

namespace dodona::reach::detail {

/// The three things that move a system: where it starts, its inputs with the constant term, and the
/// disturbance that stands for what is not known of its dynamics.
enum Cause : Eigen::Index { by_start, by_inputs, by_disturbance };
using ByCause = Eigen::Array3d;
using StatesByCause = Eigen::Matrix<double, Eigen::Dynamic, 3>;

/// An invariant of one mode, cut down to what its bounds need: the states that it can see, with a
/// constant input among them. Moments are in steps.
struct SafetyProblem {
  /// sign * normal . x + feedthrough . u + constant
  struct Margin {
    std::size_t normal = 0;
    double sign = 1;
    double constant = 0;
    Eigen::VectorXd feedthrough{};
    /// It may be off by this times the magnitudes of the gauged states, plus `unknown_rest`.
    Eigen::VectorXd unknown{};
    double unknown_rest = 0;
  };
  /// An execution is unsafe if all these margins reach 0 at one moment between the two.
  struct Piece {
    double from = 0;
    double to = 0;
    std::vector<Margin> margins;
    double lag = 0;  ///< As one of OuterModel::lags.
  };
  struct Inputs {
    double from = 0;
    Support set;
    std::optional<Support> inner{};  ///< With `slack`, as an InnerSet.
    Eigen::VectorXd slack{};
  };

  /// `observed` is as that of a CellProof, and counts only where the model is certain.
  SafetyProblem(const OuterModel& outer, Scope scope, bool observed = false);

  [[nodiscard]] Eigen::Index states() const { return dynamics.a.rows(); }
  [[nodiscard]] Eigen::Index inputs() const { return dynamics.b.cols(); }
  [[nodiscard]] bool is_certain() const;
  /// The last moment that some piece or some change of the inputs names.
  [[nodiscard]] double last_moment() const;

  Scope scope;
  std::optional<double> dt;
  Dynamics dynamics;
  std::vector<Support> initial;  ///< Independent parts of the initial set.
  std::vector<Inputs> phases;
  std::vector<Eigen::VectorXd> normals;
  std::vector<Piece> pieces;
  double steps = 0;

  Eigen::VectorXd input_sizes;  ///< The greatest magnitude of each.
  /// That of each state at the start, of what the inputs add to it, and 1 if it is disturbed.
  StatesByCause sizes;

  std::vector<std::size_t> gauged;  ///< The normals of the states whose magnitudes matter.
  std::vector<Eigen::Index> disturbed;
  /// The disturbance of those states is at most this times the gauged magnitudes, plus the rest.
  Eigen::MatrixXd disturbance;
  Eigen::VectorXd disturbance_rest;
};

/// Gives a certain problem, in place of its states, the fewest sums of them that its normals can
/// observe. The difference of two states may be stable where neither is.
void keep_observed(SafetyProblem& problem);

}  // namespace dodona::reach::detail
