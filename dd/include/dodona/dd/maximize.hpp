#pragma once

#include <dodona/dd/detail/search/search.hpp>

namespace dodona::dd {

/// The solution of greatest gain, by branch and bound over restricted and relaxed diagrams, after
/// Bergman, Cire, van Hoeve and Hooker. A Relaxation, Bounding and Dominance each help, and none is
/// needed. A search that is stopped keeps its best solution and its bound. Throws
/// std::overflow_error if the value does not fit its type.
template <Objective P, Ordering O = DefaultOrder>
Optimum<TotalOf<GainOf<P>>> maximize(P problem, const O& ordering = {},
                                     const SearchOptions<TotalOf<GainOf<P>>>& options = {}) {
  return detail::search<detail::Goal<P, detail::Sense::greatest>>(
      problem, make_order(ordering, problem.variable_count()), options);
}

/// The same for the solution of least cost. Every bound is then a lower one.
template <Costs P, Ordering O = DefaultOrder>
Optimum<TotalOf<CostOf<P>>> minimize(P problem, const O& ordering = {},
                                     const SearchOptions<TotalOf<CostOf<P>>>& options = {}) {
  return detail::search<detail::Goal<P, detail::Sense::least>>(
      problem, make_order(ordering, problem.variable_count()), options);
}

}  // namespace dodona::dd
