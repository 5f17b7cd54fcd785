#pragma once

#include <utility>

#include <dodona/core/detail/stopwatch.hpp>
#include <dodona/dd/detail/crew.hpp>
#include <dodona/dd/detail/explorer.hpp>

namespace dodona::dd {

/// Builds depth-first and merges nodes by their two children on the way back. It needs no
/// equivalence oracle and holds only the reduced diagram, but it visits every feasible prefix.
/// A build that stops early keeps the words it has found.
template <NodeState S, Feasibility<typename S::State> F, Ordering O = DefaultOrder>
Built build_structural(const S& states, F&& feasibility, const O& ordering = {},
                       const BuildOptions& options = {}) {
  // Starting a thread and warming its oracle takes milliseconds, which a short build never regains.
  constexpr double seconds_alone = 0.008;

  Order order = make_order(ordering, states.variable_count());
  detail::Monitor monitor(options);
  detail::UniqueNodes unique(order.size(), monitor);
  detail::Agenda<typename S::State> agenda(states.root(), unique);

  const dodona::detail::Stopwatch watch;
  detail::Explorer first(states, feasibility, order, agenda, unique, monitor);
  first.explore(*agenda.take(),
                [&] { return options.threads != 1 && watch.seconds() > seconds_alone; });
  first.report();

  if (!agenda.done()) {
    detail::Threads threads(options.threads);
    detail::Crew crew(feasibility, threads);
    crew.for_each(crew.size(), [&](auto& oracle, std::size_t /*seat*/) {
      detail::Explorer explorer(states, oracle, order, agenda, unique, monitor);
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
    crew.dismiss();
  }
  return {.diagram = Diagram(std::move(order), unique.take(), agenda.root()),
          .outcome = monitor.outcome(),
          .questions = monitor.questions(),
          .refused = monitor.refused()};
}

}  // namespace dodona::dd
