#pragma once

#include <memory>

#include <Eigen/Core>

#include "../sets/box.hpp"

namespace dodona::reach::detail {

/// Encloses what one mode's dynamics make of a box of states, step by step, under any inputs in it.
class Flowpipe {
public:
  Flowpipe() = default;
  virtual ~Flowpipe() = default;
  Flowpipe(const Flowpipe&) = delete;
  Flowpipe& operator=(const Flowpipe&) = delete;

  /// Takes one step, and moves `box`, which is around those states that matter, along with it.
  /// False on an overflow.
  virtual bool advance(Box& box) = 0;
  /// Around the states after those steps: the image of the first box's shape, or else of that box.
  [[nodiscard]] virtual Zonotope shape() const = 0;
};

/// The matrix that takes (x, u, 1) to the next x, and how far each entry may be off.
struct StepMatrix {
  Eigen::MatrixXd entries;
  Eigen::MatrixXd errors;
};

/// In plain doubles, with a bound on their rounding.
std::unique_ptr<Flowpipe> zonotope_flowpipe(const StepMatrix& step, const Box& start);

}  // namespace dodona::reach::detail
