#pragma once

#include <utility>

#include <dodona/core/detail/stopwatch.hpp>
#include <dodona/dd/detail/threads/thread_pool.hpp>
#include <dodona/dd/detail/threads/workers.hpp>
#include <dodona/dd/detail/walk/explorer.hpp>

namespace dodona::dd {
namespace detail {

template <class S, class F>
Built structural(S& learner, F& feasibility, Order order, const BuildOptions& options) {
  // Starting a thread and warming its oracle takes milliseconds, which a short build never regains.
  constexpr double seconds_alone = 0.008;

  teach(learner, order);
  teach(feasibility, order, learner);
  const S& states = learner;
  Monitor monitor(options);
  UniqueNodes unique(order.size(), monitor);
  Agenda<typename S::State> agenda(states.root(), unique);

  const dodona::detail::Stopwatch watch;
  Explorer first(states, feasibility, order, agenda, unique, monitor);
  first.explore(*agenda.take(),
                [&] { return options.threads != 1 && watch.seconds() > seconds_alone; });
  first.report();

  if (!agenda.done()) {
    ThreadPool threads(options.threads);
    Workers workers(feasibility, threads);
    workers.for_each(workers.size(), [&](auto& oracle, std::size_t /*seat*/) {
      Explorer explorer(states, oracle, order, agenda, unique, monitor);
      try {
        while (auto task = agenda.take())
          explorer.explore(std::move(*task), [&] { return agenda.starved(); });
        explorer.report();
      } catch (...) {
        monitor.stop();
        agenda.abandon();
        throw;
      }
    });
    workers.join();
  }
  return {.diagram = Diagram(std::move(order), unique.take(), agenda.root()),
          .outcome = monitor.outcome(),
          .questions = monitor.questions(),
          .refused = monitor.refused()};
}

}  // namespace detail

/// Builds depth-first and merges nodes by their two children on the way back. It needs no
/// equivalence oracle and holds only the reduced diagram, but it visits every feasible prefix.
/// A build that stops early keeps the words it has found.
template <NodeState S, Feasibility<typename S::State> F, Ordering O = DefaultOrder>
Built build_structural(const S& states, F&& feasibility, const O& ordering = {},
                       const BuildOptions& options = {}) {
  static_assert(detail::Contracts<const S, F>::met);
  return detail::structural(states, feasibility, make_order(ordering, states.variable_count()),
                            options);
}

template <NodeState S, Feasibility<typename S::State> F, Ordering O = DefaultOrder>
requires LearnsOrder<S> Built build_structural(S& states, F&& feasibility, const O& ordering = {},
                                               const BuildOptions& options = {}) {
  static_assert(detail::Contracts<S, F>::met);
  return detail::structural(states, feasibility, make_order(ordering, states.variable_count()),
                            options);
}

}  // namespace dodona::dd
