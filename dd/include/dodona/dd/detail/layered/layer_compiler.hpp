#pragma once

#include <type_traits>
#include <utility>
#include <vector>

#include <dodona/dd/detail/layered/merger.hpp>

namespace dodona::dd::detail {

/// Where a breadth-first build stands: the states of one level, and those found for the next.
template <class S, class F>
struct Frontier {
  using State = typename S::State;

  const S& states;
  Workers<F>& workers;
  const Order& order;
  Monitor& monitor;
  Level level{};
  std::vector<Held<State>> current{};
  std::vector<Held<State>> next{};

  [[nodiscard]] Variable variable() const { return order[level]; }
  [[nodiscard]] bool at_last_level() const { return level.next() == order.size(); }
};

/// Keeps every state of every level.
template <class S>
struct FullWidth {
  FullWidth(const S& /*states*/, const BuildOptions& /*options*/, Monitor& /*monitor*/) {}
  static void narrow(const auto& /*edges*/, const auto& /*level*/) {}
  static bool narrowed() { return false; }
};

/// Builds level by level. An Expander fills the frontier's next level and gives the edges to it,
/// and Width may cut that level down. `finish(levels, root, tally)` makes the diagram of the edges.
template <template <class, class> class Expander, template <class> class Width, class S, class F,
          class E, class Finish>
Built descend(S& states, F& feasibility, E& equivalence, const Order& order,
              const BuildOptions& options, Threads& threads, const Finish& finish) {
  using States = std::remove_const_t<S>;
  teach(states, order);
  teach(feasibility, order, states);
  teach(equivalence, order, states, feasibility);
  Monitor monitor(options);
  Built built;
  std::vector<typename Expander<States, F>::Edges> levels;
  NodeId root{0};
  {
    Workers workers(feasibility, threads);
    Frontier<States, F> frontier{states, workers, order, monitor};
    frontier.current.push_back({frontier.states.root()});
    Expander<States, F> expander(frontier);
    Merger<typename S::State, E> merger(equivalence, threads, monitor);
    Width<States> width(states, options, monitor);
    const bool answered = monitor.attempt([&] {
      if (order.size() > 0) {
        monitor.add_nodes(1);
      } else if (!detail::accepts(feasibility, frontier.current.front().state)) {
        root = no_node;
      }
      for (Level& level = frontier.level; level < order.size(); ++level) {
        merger.start_level({level.next(), order.variables(level.next())}, frontier.current);
        levels.push_back(expander.expand(merger));
        frontier.current.swap(frontier.next);
        frontier.next.clear();
        width.narrow(levels.back(), frontier.current);
      }
    });
    if (!answered) {
      levels.assign(order.size(), {});
      root = no_node;
    }
    workers.join();
    built.policy_merges = merger.finish();
    built.merge_seconds = merger.seconds();
    built.narrowed = width.narrowed();
  }
  const dodona::detail::Stopwatch watch;
  Tally tally;
  built.diagram = finish(std::move(levels), root, tally);
  built.merge_seconds += watch.seconds();
  built.final_pass_merges = tally.merges;
  built.outcome = monitor.outcome();
  built.questions = monitor.questions();
  return built;
}

}  // namespace dodona::dd::detail
