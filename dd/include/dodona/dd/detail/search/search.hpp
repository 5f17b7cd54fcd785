#pragma once

#include <stdexcept>

#include <dodona/dd/detail/search/bounding_diagrams.hpp>

namespace dodona::dd::detail {

/// An optional function of the wrong shape would only make a search slow, with no sign of why.
template <class G, class P = typename G::Problem>
struct SearchContracts {
  static_assert(
      Relaxation<P> || !requires { &P::merge; },
      "dodona: merge must be `void merge(State& into, const State& other) const`.");
  static_assert(
      G::bounded || !requires { &P::bound; },
      "dodona: bound must be const, take the state and a Remaining, and return the type of gain.");
  static_assert(
      Dominance<P> || !requires { &P::dominates; },
      "dodona: dominates must be const, and take two states.");
  static_assert(
      KeyedDominance<P> || !requires { &P::dominance_key; },
      "dodona: dominance_key needs dominates. It must be const, and return what could be a state.");
  static constexpr bool met = Contracts<P, P, EdgeOf<P>>::met;
};

/// The score of `solution`. Throws std::invalid_argument if it is none.
template <class G, class P>
typename G::Value score_of(P& problem, const Order& order, const Assignment& solution) {
  bool feasible = solution.size() == order.size();
  typename G::Value score{};
  typename P::State state = problem.root();
  for (Level level; feasible && level < order.size(); ++level) {
    const typename P::State parent = state;
    feasible = false;
    for_each_edge<EdgeOf<P>>(problem, parent, level, order[level], [&](EdgeOf<P> edge) {
      if (feasible || static_cast<int>(edge.value) != solution[edge.variable]) return;
      feasible = step(problem, problem, parent, edge, state);
      if (feasible) score = score + G::score(problem, parent, edge);
    });
  }
  if (!feasible || !detail::accepts(problem, state))
    throw std::invalid_argument("the starting solution is not a solution");
  return score;
}

/// The subproblems that are left of `task`, once its diagrams have given what they can.
template <class G>
std::vector<Subproblem<G>> branch(BoundingDiagrams<G>& diagrams, const Subproblem<G>& task,
                                  std::size_t width) {
  // Narrow diagrams first find a solution, against which the wide one can prune.
  for (std::size_t narrow = 4; task.level == 0 && narrow < width / 4; narrow *= 8)
    diagrams.probe(task, narrow);
  std::vector<Subproblem<G>> parts = diagrams.restrict(task, width);
  if constexpr (Relaxation<typename G::Problem>) diagrams.relax(parts, width);
  return parts;
}

/// Tries the whole problem again in ever wider restricted diagrams, each once the subproblems have
/// cost as much as it is expected to. One that is exact ends the search, which is thus never much
/// slower than a dynamic program.
class Widening {
public:
  static constexpr std::size_t first_width = 1024;

  template <class G>
  void try_if_due(BoundingDiagrams<G>& diagrams, Fringe<G>& fringe, const Subproblem<G>& root) {
    const std::unique_lock lock(mutex_, std::try_to_lock);
    if (!lock || width_ >= widest) return;
    if (cost_ == 0) {
      cost_ = fringe.budget.work();
      due_ = fringe.incumbent() ? growth * cost_ : 0;
    }
    if (fringe.budget.work() < due_) return;
    width_ *= growth;
    const std::uint64_t before = diagrams.work();
    if (diagrams.probe(root, width_)) fringe.settle();
    const std::uint64_t last = std::exchange(cost_, diagrams.work() - before);
    // A cost that grows by less than the width has levels that no longer fill it: the exact
    // diagram is near, and worth most of the time.
    const bool near = 8 * cost_ < 7 * growth * last;
    due_ = fringe.budget.work() + (near ? cost_ / 2 : growth * cost_);
  }

private:
  static constexpr std::size_t growth = 4;
  static constexpr std::size_t widest = 1U << 18U;  ///< Beyond it, a level can take gigabytes.

  std::mutex mutex_;
  std::size_t width_ = first_width;
  std::uint64_t cost_ = 0;  ///< In questions, of the last try.
  std::uint64_t due_ = 0;
};

template <class G, class P>
Optimum<typename G::Total> search(P& problem, const Order& order,
                                  const SearchOptions<typename G::Total>& options) {
  static_assert(SearchContracts<G>::met);
  using Total = typename G::Total;
  if (options.max_width == 0) throw std::invalid_argument("max_width must be at least 1");
  teach(problem, order);
  Subproblem<G> root{problem.root(), Level{0}, {}, {}, nullptr};
  if (order.size() == 0) {
    if (!detail::accepts(problem, root.state)) return {};
    return {.value = Total{}, .solution = {}, .bound = Total{}};
  }
  if constexpr (G::bounded)
    root.ceiling = {false, G::bound(problem, root.state, {Level{0}, order.variables()})};

  Fringe<G> fringe(root, order, options);
  if (!options.start.empty())
    fringe.offer(score_of<G>(problem, order, options.start), options.start);
  const bool grows = options.max_width == growing_width;
  const std::size_t width = grows ? Widening::first_width : options.max_width;
  Widening widening;
  const auto work = [&](P& oracle, auto shift) {
    BoundingDiagrams<G> diagrams(oracle, order, fringe);
    while (const auto task = shift.next()) {
      std::vector<Subproblem<G>> parts;
      const auto explore = [&] {
        if (grows && task->level > 0) widening.try_if_due(diagrams, fringe, root);
        if (!fringe.settled()) parts = branch(diagrams, *task, width);
      };
      if (fringe.begin(*task) && (fringe.budget.must_stop() || !fringe.budget.attempt(explore))) {
        fringe.queue.close();
      } else {
        fringe.replace(*task, std::move(parts), oracle, diagrams.keys());
      }
    }
  };
  work_through(fringe.queue, problem, fringe.budget, options.threads, work);
  return fringe.result();
}

}  // namespace dodona::dd::detail
