#pragma once

#include <stdexcept>

#include <dodona/dd/detail/search/bounding_diagrams.hpp>

namespace dodona::dd {
namespace detail {

/// An optional function of the wrong shape would only make a search slow, with no sign of why.
template <class P>
struct SearchContracts {
  static_assert(
      Relaxation<P> || !requires { &P::merge; },
      "dodona: merge must be `void merge(State& into, const State& other) const`.");
  static_assert(
      Bounding<P> || !requires { &P::bound; },
      "dodona: bound must be const, take the state and a Remaining, and return the type of gain.");
  static_assert(
      Dominance<P> || !requires { &P::dominates; },
      "dodona: dominates must be const, and take two states.");
  static constexpr bool met = Contracts<P, P, EdgeOf<P>>::met;
};

/// The subproblems that are left of `task`, once its diagrams have given what they can.
template <class P>
std::vector<Subproblem<P>> branch(BoundingDiagrams<P>& diagrams, const Subproblem<P>& task,
                                  std::size_t width) {
  // Narrow diagrams first find a solution, against which the wide one can prune.
  for (std::size_t narrow = 4; task.level == 0 && narrow < width / 4; narrow *= 8)
    diagrams.restrict(task, narrow);
  std::vector<Subproblem<P>> parts = diagrams.restrict(task, width);
  if constexpr (Relaxation<P>) diagrams.relax(parts, width);
  return parts;
}

}  // namespace detail

/// The solution of greatest gain, by branch and bound over restricted and relaxed diagrams, after
/// Bergman, Cire, van Hoeve and Hooker. A Relaxation, Bounding and Dominance each help, and none is
/// needed. A search that is stopped keeps its best solution and its bound.
template <Objective P, Ordering O = DefaultOrder>
Optimum<GainOf<P>> maximize(P problem, const O& ordering = {},
                            const SearchOptions<GainOf<P>>& options = {}) {
  static_assert(detail::SearchContracts<P>::met);
  using Value = GainOf<P>;
  if (options.max_width == 0) throw std::invalid_argument("max_width must be at least 1");
  const Order order = make_order(ordering, problem.variable_count());
  detail::teach(problem, order);
  detail::Subproblem<P> root{problem.root(), Level{0}, Value{}, {}, nullptr};
  if (order.size() == 0) {
    if (!detail::accepts(problem, root.state)) return {};
    return {.value = Value{}, .solution = {}, .bound = Value{}};
  }
  if constexpr (Bounding<P>)
    root.ceiling = {false, problem.bound(root.state, {Level{0}, order.variables()})};

  detail::Fringe<P> fringe(std::move(root), order, options);
  const auto work = [&](P& oracle, auto shift) {
    detail::BoundingDiagrams<P> diagrams(oracle, order, fringe);
    while (const auto task = shift.next()) {
      std::vector<detail::Subproblem<P>> parts;
      const auto explore = [&] { parts = detail::branch(diagrams, *task, options.max_width); };
      if (fringe.begin(*task) && (fringe.budget.must_stop() || !fringe.budget.attempt(explore))) {
        fringe.queue.close();
      } else {
        fringe.replace(*task, std::move(parts), diagrams.keys());
      }
    }
  };
  detail::work_through(fringe.queue, problem, fringe.budget, options.threads, work);
  return fringe.result();
}

}  // namespace dodona::dd
