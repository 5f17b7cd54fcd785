#pragma once

#include <vector>

#include <dodona/reach/detail/source.hpp>

#include "sets.hpp"

namespace dodona::reach::detail {

/// How a schedule meets the steps.
struct Timing {
  double end = 0;         ///< In steps. No set is read for a later time.
  std::size_t parts = 1;  ///< A set that reads `time` is read this often in a step.
  /// If so, a set holds for all times in its part, which takes noise, and may begin at any moment.
  /// Otherwise it is that of the part's start.
  bool flowing = false;
};

struct Schedule {
  std::vector<InputSpan> spans;
  bool reads_time = false;
  std::vector<std::string> warnings{};

  /// For spans that begin at steps.
  [[nodiscard]] std::vector<Phase> phases() const;
};

/// From a model's `input_schedule` or `input_set`. `form` is that of the inputs.
Schedule read_schedule(const Node& root, const SetForm& form, Timing timing);

}  // namespace dodona::reach::detail
