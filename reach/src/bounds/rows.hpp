#pragma once

#include <map>
#include <optional>

#include "../flow/flowpipe.hpp"
#include "../flow/sampler.hpp"
#include "safety_problem.hpp"

namespace dodona::reach::detail {

/// Pulls a problem's normals back through its dynamics, by strides of dt halved `level` times. A
/// negative level doubles it. It works in tracked numbers, or for a large system by Krylov steps.
class Rows {
public:
  /// Both must outlive it.
  Rows(const SafetyProblem& problem, Effort& effort);

  /// Goes back to the normals themselves.
  void restart();
  /// Throws OutOfReach if that cannot be done accurately.
  void advance(int level);
  /// A row over (x, u, 1), and how far each entry may be off. The last two parts are what an input
  /// that is held over the last stride adds, and what the constant term does.
  void read(std::size_t normal, Eigen::VectorXd& row, Eigen::VectorXd& error) const;
  /// What a stride does to the states alone. It is dense, so for small systems only.
  StepMatrix matrix(int level);

private:
  using Row = std::vector<Tracked>;

  void step(int level, Row& row);
  void start_power(int level);
  void square();

  const SafetyProblem& problem_;
  Effort& effort_;
  std::size_t states_;
  std::size_t width_;
  std::vector<Row> rows_;
  Row moved_;
  std::map<std::optional<double>, Sampler> samplers_;  ///< By the time of a stride.
  std::vector<Row> power_;  ///< The last matrix, from which a coarser one is squared.
  int power_level_ = 0;
};

}  // namespace dodona::reach::detail
