#pragma once

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include <dodona/dd/detail/layered/merger.hpp>
#include <dodona/dd/domains.hpp>

namespace dodona::dd::detail {

/// The feasible edges that leave one level, parent after parent.
struct LevelEdges {
  struct Edge {
    std::uint32_t parent;
    std::uint32_t offset;  ///< Of its value, within the domain.
    NodeId child;
  };

  std::size_t parents = 0;
  std::vector<Edge> edges{};
};

/// Compiles a diagram one level at a time: an exact, a restricted or a relaxed one. It makes the
/// children, the Merger finds those that are one node, and the caller ranks the nodes.
template <class S, class F, class E, class Edge>
class LayerCompiler {
public:
  using State = typename S::State;

  LayerCompiler(const S& states, F& feasibility, E& equivalence, const Order& order,
                Threads& threads, Monitor& monitor)
      : workers(feasibility, threads),
        merger(equivalence, threads, monitor),
        states_(states),
        order_(order),
        monitor_(monitor),
        shares_(workers.size() == 1 ? 1 : shares_a_thread * workers.size()) {}

  [[nodiscard]] bool at_last_level() const { return level.next() == order_.size(); }
  [[nodiscard]] Remaining below() const { return {level.next(), order_.variables(level.next())}; }

  /// Fills the next level, and returns the edges into it. Below the last there are no states.
  const LevelEdges& expand() {
    next.clear();
    merger.start_level(below(), current);
    edges_.parents = current.size();
    edges_.edges.clear();
    // Few enough to stay in cache, and on a narrow level fewer, so that each thread gets some.
    const std::size_t share = std::clamp<std::size_t>(current.size() / shares_.size(), 32, 512);
    for (std::size_t first = 0; first < current.size() && !monitor_.must_stop();
         first += share * shares_.size()) {
      const std::size_t used =
          std::min(shares_.size(), (current.size() - first + share - 1) / share);
      workers.for_each(used, [&](F& oracle, std::size_t i) {
        fill(oracle, first + i * share, std::min(current.size(), first + (i + 1) * share),
             shares_[i]);
      });
      for (Share& one : std::span(shares_).first(used)) {
        if (!at_last_level()) merger.place(std::span(one.children).first(one.edges.size()), next);
        for (std::size_t i = 0; i < one.edges.size(); ++i) one.edges[i].child = one.children[i].id;
        edges_.edges.insert(edges_.edges.end(), one.edges.begin(), one.edges.end());
        monitor_.add_questions(one.questions);
      }
    }
    return edges_;
  }

  /// Moves on with every node of the next level.
  void descend() {
    current.swap(next);
    ++level;
  }

  /// Moves on with the first `width` of the `ranked` nodes. The other ranked ones are dropped, or
  /// merged into the last of those. Returns where each node of the next level has gone.
  std::vector<NodeId> descend(std::span<const NodeId> ranked, std::size_t width,
                              Narrowing narrowing) {
    std::vector<NodeId> renamed(next.size(), no_node);
    current.clear();
    for (const NodeId node : ranked) {
      if (current.size() < width) {
        current.push_back(std::move(next[node]));
      } else if (narrowing == Narrowing::restrict) {
        break;
      } else if constexpr (Relaxation<S>) {
        states_.merge(current.back().state, std::as_const(next[node].state));
      }
      renamed[node] = NodeId{current.size() - 1};
    }
    for (LevelEdges::Edge& edge : edges_.edges)
      edge.child = edge.child == no_node ? no_node : renamed[edge.child];
    monitor_.remove_nodes(next.size() - current.size());
    ++level;
    return renamed;
  }

  Workers<F> workers;
  Merger<State, E> merger;
  Level level;
  std::vector<Held<State>> current;
  std::vector<Held<State>> next;

private:
  static constexpr std::size_t shares_a_thread = 8;

  /// What one thread has made of some parents.
  struct alignas(128) Share {
    std::vector<LevelEdges::Edge> edges;
    std::vector<Candidate<State>> children;  ///< One for each edge, and some to spare.
    std::uint64_t questions = 0;
  };

  void fill(F& oracle, std::size_t first, std::size_t end, Share& into) {
    const Variable variable = order_[level];
    const Range range = domain_of<Edge>(states_, variable);
    const bool last = at_last_level();
    into.edges.clear();
    into.questions = 0;
    for (std::size_t i = first; i < end && !monitor_.must_stop(); ++i) {
      const State& parent = current[i].state;
      for_each_edge<Edge>(states_, parent, level, variable, [&](Edge edge) {
        if (into.children.size() == into.edges.size()) into.children.push_back({parent});
        Candidate<State>& child = into.children[into.edges.size()];
        ++into.questions;
        if (!step(states_, oracle, parent, edge, child.state)) return;
        if (last && !accepts(oracle, child.state)) return;
        child.id = last ? true_terminal : no_node;
        into.edges.push_back(
            {static_cast<std::uint32_t>(i), Domains::offset(range, edge.value), no_node});
      });
    }
  }

  const S& states_;
  const Order& order_;
  Monitor& monitor_;
  std::vector<Share> shares_;
  LevelEdges edges_;
};

}  // namespace dodona::dd::detail
