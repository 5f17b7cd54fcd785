#pragma once

#include <algorithm>
#include <vector>

#include <dodona/dd/detail/layered/layer_compiler.hpp>
#include <dodona/dd/domains.hpp>

namespace dodona::dd::detail {

/// The feasible edges that leave one level, parent after parent.
struct ValueEdges {
  struct Edge {
    std::uint32_t parent;
    std::uint32_t offset;  ///< Of its value, within the domain.
    NodeId child;
  };

  std::size_t parents = 0;
  std::vector<Edge> edges{};
};

template <class Visit>
void for_each_child(ValueEdges& level, const Visit& visit) {
  for (ValueEdges::Edge& edge : level.edges) visit(edge.parent, edge.child);
}

/// Gives each state of a level a child for each value. It keeps only the feasible ones, since most
/// may not be.
template <class S, class F>
class ValueExpander {
public:
  using State = typename S::State;
  using Edges = ValueEdges;

  explicit ValueExpander(Frontier<S, F>& frontier)
      : at_(frontier), shares_(at_.workers.size() == 1 ? 1 : 8 * at_.workers.size()) {}

  template <class E>
  ValueEdges expand(Merger<State, E>& merger) {
    const std::size_t parents = at_.current.size();
    ValueEdges level{parents};
    // Growing would copy, and touch twice the memory. What is reserved and not used costs nothing.
    level.edges.reserve(4 * parents);
    at_.next.reserve(4 * parents);
    for (std::size_t first = 0; first < parents && !at_.monitor.must_stop();
         first += share * shares_.size()) {
      const std::size_t used = std::min(shares_.size(), (parents - first + share - 1) / share);
      at_.workers.for_each(
          used, [&](F& oracle, std::size_t i) { fill(oracle, first + i * share, shares_[i]); });
      for (Share& one : std::span(shares_).first(used)) {
        if (!at_.at_last_level())
          merger.place(std::span(one.children).first(one.edges.size()), at_.next);
        for (std::size_t i = 0; i < one.edges.size(); ++i) one.edges[i].child = one.children[i].id;
        level.edges.insert(level.edges.end(), one.edges.begin(), one.edges.end());
        at_.monitor.add_questions(one.questions);
      }
    }
    return level;
  }

private:
  /// Parents that one thread expands at a time.
  static constexpr std::size_t share = 256;

  struct alignas(128) Share {
    std::vector<ValueEdges::Edge> edges;
    std::vector<Candidate<State>> children;  ///< One for each edge, and some to spare.
    std::uint64_t questions = 0;
  };

  void fill(F& oracle, std::size_t first, Share& into) {
    const Variable variable = at_.variable();
    const Range range = domain_of(at_.states, variable);
    into.edges.clear();
    into.questions = 0;
    const bool last = at_.at_last_level();
    for (std::size_t i = first; i < std::min(at_.current.size(), first + share); ++i) {
      if (at_.monitor.must_stop()) return;
      const State& parent = at_.current[i].state;
      for_each_edge(at_.states, parent, at_.level, variable, [&](EdgeOf<S> choice) {
        if (into.children.size() == into.edges.size()) into.children.push_back({parent, true});
        Candidate<State>& child = into.children[into.edges.size()];
        ++into.questions;
        if (!step(at_.states, oracle, parent, choice, child.state)) return;
        if (last && !accepts(oracle, child.state)) return;
        child.id = last ? true_terminal : no_node;
        into.edges.push_back(
            {static_cast<std::uint32_t>(i), Domains::offset(range, choice.value), no_node});
      });
    }
  }

  Frontier<S, F>& at_;
  std::vector<Share> shares_;
};

/// Spells one variable's level as the levels of its bits, given the ids below, and returns its own.
inline std::vector<NodeId> spell(ValueEdges level, const std::vector<NodeId>& below,
                                 std::span<std::vector<Node>> bits, Tally& tally) {
  using Edge = ValueEdges::Edge;
  std::vector<Edge>& edges = level.edges;
  for (Edge& edge : edges) edge.child = edge.child == no_node ? no_node : below[edge.child];
  std::erase_if(edges, [](const Edge& edge) { return edge.child == no_node; });
  const auto key = [](const Edge& edge) { return std::pair(edge.parent, edge.offset); };
  if (!std::ranges::is_sorted(edges, {}, key)) std::ranges::sort(edges, {}, key);
  IdTable table;
  // Each pass joins the edges that differ in their lowest bit alone.
  for (auto layer = bits.rbegin(); layer != bits.rend(); ++layer) {
    table.reset(edges.size() / 2);
    std::size_t kept = 0;
    for (std::size_t i = 0; i < edges.size();) {
      const Edge first = edges[i];
      Node node;
      for (; i < edges.size() && edges[i].parent == first.parent &&
             edges[i].offset / 2 == first.offset / 2;
           ++i)
        node[edges[i].offset % 2 == 1] = edges[i].child;
      edges[kept++] = {first.parent, first.offset / 2, intern(table, *layer, node)};
    }
    edges.resize(kept);
  }
  std::vector<NodeId> ids(level.parents, no_node);
  for (const Edge& edge : edges) ids[edge.parent] = edge.child;
  tally.merges += edges.size() - bits.front().size();
  return ids;
}

}  // namespace dodona::dd::detail
