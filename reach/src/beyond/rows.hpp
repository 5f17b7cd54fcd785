#pragma once

#include <memory>

#include <dodona/reach/reach_graph.hpp>

#include "../sample/flowpipe.hpp"
#include "course.hpp"

namespace dodona::reach::detail {

/// Pulls a course's normals back through its dynamics, by strides of dt halved `level` times. A
/// negative level doubles it.
class Rows {
public:
  Rows() = default;
  virtual ~Rows() = default;
  Rows(const Rows&) = delete;
  Rows& operator=(const Rows&) = delete;

  /// Goes back to the normals themselves.
  virtual void restart() = 0;
  /// Throws OutOfReach if that cannot be done accurately.
  virtual void advance(int level) = 0;
  /// A row over (x, u, 1), and how far each entry may be off. The last two parts are what an input
  /// that is held over the last stride adds, and what the constant term does.
  virtual void read(std::size_t normal, Eigen::VectorXd& row, Eigen::VectorXd& error) const = 0;
  /// What a stride does to the states alone. It is dense, so for small systems only.
  virtual StepMatrix matrix(int level) = 0;
};

/// Both must outlive it.
std::unique_ptr<Rows> rows_of(const Course& course, Derivation derivation, Effort& effort);

}  // namespace dodona::reach::detail
