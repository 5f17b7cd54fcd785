#pragma once

#include <stdexcept>
#include <stop_token>

namespace dodona {
namespace detail {

/// How a job has ended. This and the next are public as dd::Outcome and dd::LimitReached.
enum class Outcome { complete, node_limit, stopped };

/// Leaves an operation that has no use for a partial result. Its operands are unharmed.
class LimitReached : public std::runtime_error {
public:
  explicit LimitReached(Outcome outcome)
      : std::runtime_error(outcome == Outcome::stopped ? "the operation was stopped"
                                                       : "the operation reached its node limit"),
        outcome_(outcome) {}

  [[nodiscard]] Outcome outcome() const { return outcome_; }

private:
  Outcome outcome_;
};

}  // namespace detail

/// The limit that a stop token sets. A build or a search that gets this from an oracle ends as
/// stopped, and unfolding ends a step earlier.
struct Stopped : detail::LimitReached {
  Stopped() : LimitReached(detail::Outcome::stopped) {}

  static void throw_if(const std::stop_token& stop) {
    if (stop.stop_requested()) throw Stopped{};
  }
};

}  // namespace dodona
