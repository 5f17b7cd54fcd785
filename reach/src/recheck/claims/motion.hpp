#pragma once

#include <map>
#include <optional>

#include "../../bounds/safety_problem.hpp"
#include "../stepper.hpp"

namespace dodona::reach::detail {

/// What the known dynamics of a problem do to a row, and how large they can make each state. A
/// stride of some level is one step, halved that many times.
class Motion {
public:
  struct Lasting {
    Eigen::VectorXd travel;    ///< How far each state can get from where it starts.
    Eigen::VectorXd response;  ///< What a disturbance of at most 1 can add to it.
  };

  /// `problem` must outlive it.
  Motion(const SafetyProblem& problem, std::stop_token stop);

  [[nodiscard]] const SafetyProblem& problem() const { return problem_; }

  /// The states' part of `row`, a stride later. After the states, it has what an input that is held
  /// over the stride adds, and what the constant term does. About `uses` such calls will follow.
  [[nodiscard]] DoubleDoubles after_stride(DoubleDoubles row, int level, std::size_t uses);
  /// The states' part of `row`, times [A B c].
  [[nodiscard]] DoubleDoubles derivative(const DoubleDoubles& row) const { return matrix_(row); }

  /// Bounds on exp(A t) x at any time within a stride, for each of the problem's sizes of x.
  const StatesByCause& within(int level);
  /// For all time.
  const Lasting& lasting();

private:
  struct Rung {
    StatesByCause within;
    Eigen::MatrixXd stride;  ///< The magnitudes of its matrix.
  };

  [[nodiscard]] StatesByCause by_series(int level) const;
  const Rung& rung(int level);
  void start_ladder();
  void climb_ladder();
  [[nodiscard]] Eigen::MatrixXd magnitudes_of_power() const;

  const SafetyProblem& problem_;
  std::stop_token stop_;
  Stepper matrix_;
  std::map<int, Stepper> steppers_;
  std::map<int, StatesByCause> by_series_;
  /// The ladder has a rung for each level from its foot to ever longer strides. A large system has
  /// no ladder, since a rung is dense.
  bool has_ladder_;
  int foot_ = 0;
  std::map<int, Rung> rungs_;
  std::vector<DoubleDoubles> power_;  ///< The matrix of the last rung.
  std::optional<Lasting> lasting_;
};

}  // namespace dodona::reach::detail
