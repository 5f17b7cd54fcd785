#pragma once

#include <dodona/core/detail/budget.hpp>
#include <dodona/reach/claim.hpp>

namespace dodona::reach::detail {

/// Counts the work of a claim, in about the time of a multiplication.
class Effort {
public:
  // What things cost besides their own multiplications.
  static constexpr double a_knot = 1'500;
  static constexpr double a_bound = 300;
  static constexpr double an_lp = 200'000;
  static constexpr double a_model = 500'000;

  explicit Effort(const ClaimLimits& limits)
      : budget_({.stop = limits.stop, .operations = limits.operations}), stop_(budget_.token()) {}

  /// Throws Stopped once there is none left.
  void spend(double operations) {
    constexpr double beyond_any_limit = 1e18;
    budget_.compute(static_cast<std::uint64_t>(std::min(operations, beyond_any_limit)));
    Stopped::throw_if(stop_);
  }
  /// For work that counts itself.
  [[nodiscard]] dodona::detail::Budget& budget() { return budget_; }
  [[nodiscard]] const std::stop_token& stop() const { return stop_; }

private:
  dodona::detail::Budget budget_;
  std::stop_token stop_;
};

/// The bounds cannot be had, for the reason in the message.
class OutOfReach : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

}  // namespace dodona::reach::detail
