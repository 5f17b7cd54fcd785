#pragma once

#include <exception>
#include <stop_token>

namespace dodona::reach::detail {

/// Leaves arithmetic that can take long for one step. Unfolding catches it, and ends a step
/// earlier.
struct Stopped : std::exception {
  static void throw_if(const std::stop_token& stop) {
    if (stop.stop_requested()) throw Stopped{};
  }
};

}  // namespace dodona::reach::detail
