#pragma once

#include <dodona/core/detail/budget.hpp>

namespace dodona {

/// A stop token that fires after some seconds, or as soon as `parent` does.
class Deadline {
public:
  explicit Deadline(double seconds, const std::stop_token& parent = {})
      : budget_({.stop = parent, .seconds = seconds}) {}

  [[nodiscard]] std::stop_token token() const { return budget_.token(); }

private:
  detail::Budget budget_;
};

}  // namespace dodona
