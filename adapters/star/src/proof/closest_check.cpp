#include "closest_check.hpp"

#include <algorithm>

#include <fmt/core.h>

#include <dodona/lp/tolerances.hpp>

namespace dodona::star::detail {
namespace {

/// Two distances agree to the share that an optimum is checked to, with room for two of them.
constexpr double agreement = 10 * lp::tolerance::optimality;
/// A small distance is the difference of large numbers, so only a plain mismatch refutes one.
constexpr double mismatch = 0.01;

}  // namespace

void check_closest(const Characterization& result, std::span<const Approach> found,
                   Verification& outcome) {
  outcome.closest_confirmed = !result.approaches.empty();
  for (const Approach& claim : result.approaches) {
    const auto own = std::ranges::find_if(found, [&](const Approach& one) {
      return one.where.proposition == claim.where.proposition && one.unwanted == claim.unwanted;
    });
    if (own == found.end()) {
      outcome.closest_confirmed = false;
      continue;
    }
    // Each distance is a lower bound, and an upper one too if it is attained.
    const auto below = [](const Approach& a, const Approach& b, double share) {
      return a.distance < b.distance * (1 - share);
    };
    if ((own->attained && below(*own, claim, mismatch)) ||
        (claim.attained && below(claim, *own, mismatch))) {
      outcome.faults.push_back(fmt::format("the closest approach of {} is {}{:.6g}, and not {:.6g}",
                                           result.model->propositions[claim.where.proposition].name,
                                           own->attained ? "" : "at least ", own->distance,
                                           claim.distance));
    }
    if (below(*own, claim, agreement) ||
        (claim.attained && (!own->attained || below(claim, *own, agreement))))
      outcome.closest_confirmed = false;
  }
}

}  // namespace dodona::star::detail
