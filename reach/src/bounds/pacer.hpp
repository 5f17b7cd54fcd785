#pragma once

#include <vector>

#include "trace.hpp"

namespace dodona::reach::detail {

/// Chooses the strides of dense traces: each as long as its remainder allows. Fast modes take short
/// strides only until they have died out of the row.
class Pacer {
public:
  /// A first precision, which settles most claims.
  static constexpr double rough = 1.0 / 32;

  /// `bench` must outlive it. It takes a glance at the problem up to `end`, if need be.
  Pacer(Workbench& bench, double end);

  /// Up to `end` at least. The remainders of each margin add up to about `precision` of its size.
  [[nodiscard]] Trace trace(double end, double precision) const;

private:
  [[nodiscard]] bool allows(const Trace& trace, int level, double end, double precision) const;

  Workbench& bench_;
  std::vector<bool> of_a_margin_;  ///< By normal.
  std::vector<ByCause> sizes_;     ///< What each is expected to reach.
};

/// Every step up to `end`.
Trace sampled_trace(Workbench& bench, double end);

}  // namespace dodona::reach::detail
