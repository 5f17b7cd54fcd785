#pragma once

#include <exception>
#include <stop_token>

namespace dodona {

/// Leaves a question that takes long, with no answer. A build or a search that gets this from an
/// oracle ends as stopped, and unfolding ends a step earlier.
struct Stopped : std::exception {
  [[nodiscard]] const char* what() const noexcept override { return "the work was stopped"; }

  static void throw_if(const std::stop_token& stop) {
    if (stop.stop_requested()) throw Stopped{};
  }
};

}  // namespace dodona
