#pragma once

#include <vector>

#include <dodona/reach/model.hpp>

namespace dodona::reach {

/// A hyperplane onto which, under Jumps::crossing, an execution that has crossed it is moved back.
struct Face {
  Expression value;  ///< It is 0 on the face, and has no outputs in it.
  /// A face of the invariant is crossed to where `value` is above 0. Any other is an equality in a
  /// guard, and is crossed either way.
  bool of_invariant = true;
};

/// Those of the mode's invariant, then those of its guards. Jump::face is a position in this.
std::vector<Face> faces_of(const Model& model, ModeId mode);

}  // namespace dodona::reach
