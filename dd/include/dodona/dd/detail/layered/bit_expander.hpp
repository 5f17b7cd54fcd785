#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include <dodona/dd/detail/layered/top_down.hpp>

namespace dodona::dd::detail {

/// Gives each state of a level its two children.
template <class S, class F>
class BitExpander {
public:
  using State = typename S::State;
  using Edges = std::vector<Node>;

  explicit BitExpander(Frontier<S, F>& frontier) : at_(frontier) {}

  template <class E>
  Edges expand(Merger<State, E>& merger) {
    Edges edges(at_.current.size());
    for (std::size_t first = 0; first < edges.size() && !at_.monitor.must_stop(); first += block) {
      const auto children = children_of(first, std::min(block, edges.size() - first));
      if (!at_.at_last_level()) merger.place(children, at_.next);
      for (std::size_t i = 0; i < children.size(); ++i) {
        edges[first + i / 2][i % 2 == 1] = children[i].id;
      }
      at_.monitor.add_questions(children.size());
    }
    return edges;
  }

private:
  /// Parents expanded at once: few enough to stay in cache, and enough to share among threads.
  static constexpr std::size_t block = 1024;
  /// Parents in one thread's share. Narrower levels never start a thread.
  static constexpr std::size_t share = 32;

  std::span<Candidate<State>> children_of(std::size_t first, std::size_t count) {
    const auto parents = std::span(at_.current).subspan(first, count);
    while (candidates_.size() < 2 * count) candidates_.push_back({parents.front().state});
    const Level level = at_.level;
    const Variable variable = at_.variable();
    const bool last = at_.at_last_level();
    at_.workers.for_each((count + share - 1) / share, [&](F& oracle, std::size_t part) {
      for (std::size_t i = part * share; i < std::min(count, (part + 1) * share); ++i) {
        const bool stop = at_.monitor.must_stop();
        const auto make = [&](bool value, Candidate<State>& child) {
          const Decision decision{level, variable, value};
          child.feasible =
              !stop && step(at_.states, oracle, parents[i].state, decision, child.state);
          child.id =
              last && child.feasible && accepts(oracle, child.state) ? true_terminal : no_node;
        };
        make(false, candidates_[2 * i]);
        make(true, candidates_[2 * i + 1]);
      }
    });
    return std::span(candidates_).first(2 * count);
  }

  Frontier<S, F>& at_;
  std::vector<Candidate<State>> candidates_;
};

/// The layered builder for binary variables.
template <class S, class F, class E>
Built layered(S& states, F& feasibility, E& equivalence, const Order& order,
              const BuildOptions& options, Threads& threads) {
  static_assert(Contracts<S, F>::met);
  const auto finish = [&](Layers layers, NodeId root, Tally& tally) {
    return Diagram(order, std::move(layers), root, options.final_pass, &tally);
  };
  return top_down<BitExpander>(states, feasibility, equivalence, order, options, threads, finish);
}

}  // namespace dodona::dd::detail
