#include "pacer.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace dodona::reach::detail {
namespace {

/// The level of about that many strides up to `end`.
int level_for(double strides, double end) {
  return std::ilogb(strides / end);
}

}  // namespace

Pacer::Pacer(Workbench& bench, double end)
    : bench_(bench),
      of_a_margin_(bench.problem.normals.size()),
      sizes_(of_a_margin_.size(), ByCause::Zero()) {
  for (const SafetyProblem::Piece& piece : bench.problem.pieces) {
    for (const SafetyProblem::Margin& margin : piece.margins) {
      of_a_margin_[margin.normal] = true;
      double& size = sizes_[margin.normal](by_start);
      size = std::max(size, std::abs(margin.constant));
    }
  }
  // A threshold tells the size that matters. Without one, a row that starts at 0 would have none.
  if (bench.problem.disturbed.empty() &&
      std::ranges::all_of(sizes_, [](const ByCause& size) { return size(by_start) > 0; }))
    return;
  constexpr double strides_of_a_glance = 32;
  Trace glance(bench, false);
  while (glance.knots().back() < end) glance.advance(level_for(strides_of_a_glance, end));
  for (std::size_t i = 0; i < sizes_.size(); ++i) sizes_[i] = sizes_[i].max(glance.sizes()[i]);
}

bool Pacer::allows(const Trace& trace, int level, double end, double precision) const {
  constexpr double for_kernels = 0.1;  // These only scale a disturbance, which is small itself.
  const std::vector<ByCause> remainders = trace.remainders(level);
  for (std::size_t i = 0; i < remainders.size(); ++i) {
    const ByCause size = sizes_[i].max(trace.sizes()[i]);
    const double allowed = (of_a_margin_[i] ? precision : rough) * size.head(2).sum();
    const ByCause most(allowed, allowed / end, for_kernels * size(by_disturbance) / end);
    // A row that has no size yet takes the stride, and gets one.
    if (!(remainders[i] <= most || (most == 0 && remainders[i] < HUGE_VAL)).all()) return false;
  }
  return true;
}

Trace Pacer::trace(double end, double precision) const {
  // Shorter strides would not add up exactly.
  const int finest = std::numeric_limits<double>::digits - 3 - std::ilogb(end);
  constexpr double fewest_strides = 32;
  constexpr double strides_a_state = 16;  // What the exponential for a longer stride costs.
  const int coarsest = level_for(fewest_strides, end);
  const auto states = static_cast<double>(bench_.problem.states());
  Trace trace(bench_, true);
  int level = std::max(0, coarsest);
  for (int coarsest_used = level; trace.knots().back() < end;) {
    const double left = std::ldexp(end - trace.knots().back(), level);
    const bool pays = level > coarsest_used || left > strides_a_state * states;
    if (level > coarsest && pays && allows(trace, level - 1, end, precision)) {
      coarsest_used = std::min(coarsest_used, --level);
    } else {
      while (level < finest && !allows(trace, level, end, precision)) ++level;
    }
    trace.advance(level);
  }
  return trace;
}

Trace sampled_trace(Workbench& bench, double end) {
  Trace trace(bench, false);
  while (trace.knots().back() < end) trace.advance(0);
  return trace;
}

}  // namespace dodona::reach::detail
