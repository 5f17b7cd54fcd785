#pragma once

#include <stdexcept>

#include <dodona/dd/detail/search/bounding_diagrams.hpp>
#include <dodona/dd/detail/threads/thread_pool.hpp>
#include <dodona/dd/detail/threads/workers.hpp>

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

template <class P>
void work_through(Subproblems<P>& shared, Diver<P> diver, std::size_t width) {
  try {
    while (const auto task = shared.take()) {
      // Narrow dives first find a solution, against which the wide one can prune.
      for (std::size_t narrow = 4; task->level == 0 && narrow < width / 4; narrow *= 8)
        diver.restrict(*task, narrow);
      std::vector<Subproblem<P>> parts = diver.restrict(*task, width);
      if constexpr (Relaxation<P>) diver.relax(parts, width);
      shared.replace(*task, std::move(parts), diver.take_questions());
    }
  } catch (const Stopped&) {
    shared.abandon();
  } catch (...) {
    shared.abandon();
    throw;
  }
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
  if (order.size() == 0 && !detail::accepts(problem, root.state)) return {};
  if constexpr (Bounding<P>)
    root.ceiling = {false, problem.bound(root.state, {Level{0}, order.variables()})};
  detail::Subproblems<P> shared(order, options);
  shared.begin(std::move(root));

  detail::ThreadPool threads(options.threads);
  detail::Workers workers(problem, threads);
  workers.for_each(workers.size(), [&](P& oracle, std::size_t /*seat*/) {
    detail::work_through(shared, detail::Diver<P>(oracle, order, shared, options.stop),
                         options.max_width);
  });
  return shared.best();
}

}  // namespace dodona::dd
