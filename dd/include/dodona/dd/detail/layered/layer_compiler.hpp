#pragma once

#include <span>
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

/// Compiles a diagram one level at a time: an exact, a restricted or a relaxed one. The Expander
/// makes the children, the Merger finds those that are one node, and the caller ranks the nodes.
template <template <class, class> class Expander, class S, class F, class E>
class LayerCompiler {
public:
  using State = typename S::State;
  using Edges = typename Expander<S, F>::Edges;

  LayerCompiler(const S& states, F& feasibility, E& equivalence, const Order& order,
                Threads& threads, Monitor& monitor)
      : workers(feasibility, threads),
        at{states, workers, order, monitor},
        merger(equivalence, threads, monitor),
        expander_(at) {}

  /// Fills the next level, and returns the edges into it. Below the last there are no states.
  Edges expand() {
    at.next.clear();
    merger.start_level({at.level.next(), at.order.variables(at.level.next())}, at.current);
    return expander_.expand(merger);
  }

  /// Moves on with every node of the next level.
  void descend() {
    at.current.swap(at.next);
    ++at.level;
  }

  /// Moves on with the first `width` of the `ranked` nodes. The other ranked ones are dropped, or
  /// merged into the last of those. Returns where each node of the next level has gone.
  std::vector<NodeId> descend(std::span<const NodeId> ranked, std::size_t width,
                              Narrowing narrowing) {
    std::vector<NodeId> renamed(at.next.size(), no_node);
    at.current.clear();
    for (const NodeId node : ranked) {
      if (at.current.size() < width) {
        at.current.push_back(std::move(at.next[node]));
      } else if (narrowing == Narrowing::restrict) {
        break;
      } else if constexpr (Relaxation<S>) {
        at.states.merge(at.current.back().state, std::as_const(at.next[node].state));
      }
      renamed[node] = NodeId{at.current.size() - 1};
    }
    at.monitor.remove_nodes(at.next.size() - at.current.size());
    ++at.level;
    return renamed;
  }

  Workers<F> workers;
  Frontier<S, F> at;
  Merger<State, E> merger;

private:
  Expander<S, F> expander_;
};

}  // namespace dodona::dd::detail
