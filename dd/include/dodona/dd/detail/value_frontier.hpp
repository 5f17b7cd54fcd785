#pragma once

#include <algorithm>
#include <vector>

#include <dodona/dd/detail/mergers.hpp>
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

/// As Frontier, for finite domains. It keeps only the feasible children, since most may not be.
template <class S, class F>
class ValueFrontier {
public:
  using State = typename S::State;
  using Edges = ValueEdges;

  ValueFrontier(const S& states, Crew<F>& crew, const Order& order, Monitor& monitor)
      : states_(states),
        crew_(crew),
        order_(order),
        monitor_(monitor),
        shares_(crew.size() == 1 ? 1 : 8 * crew.size()) {
    current_.push_back({states.root()});
  }

  [[nodiscard]] std::vector<Held<State>>& held() { return current_; }

  template <class E>
  ValueEdges descend(Merger<State, E>& merger) {
    ValueEdges level{current_.size()};
    // Growing would copy, and touch twice the memory. What is reserved and not used costs nothing.
    level.edges.reserve(4 * current_.size());
    next_.clear();
    next_.reserve(4 * current_.size());
    merger.start_level({level_.next(), order_.variables(level_.next())}, current_);
    for (std::size_t first = 0; first < current_.size() && !monitor_.must_stop();
         first += share * shares_.size()) {
      const std::size_t used =
          std::min(shares_.size(), (current_.size() - first + share - 1) / share);
      crew_.for_each(
          used, [&](F& oracle, std::size_t i) { expand(oracle, first + i * share, shares_[i]); });
      for (Share& one : std::span(shares_).first(used)) {
        if (!last()) merger.place(std::span(one.children).first(one.edges.size()), next_);
        for (std::size_t i = 0; i < one.edges.size(); ++i) one.edges[i].child = one.children[i].id;
        level.edges.insert(level.edges.end(), one.edges.begin(), one.edges.end());
        monitor_.add_questions(one.questions);
      }
    }
    current_.swap(next_);
    ++level_;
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

  [[nodiscard]] bool last() const { return level_.next() == order_.size(); }

  void expand(F& oracle, std::size_t first, Share& into) {
    const Variable variable = order_[level_];
    const Range range = states_.domain(variable);
    into.edges.clear();
    into.questions = 0;
    for (std::size_t i = first; i < std::min(current_.size(), first + share); ++i) {
      const State& parent = current_[i].state;
      for_each_edge(states_, parent, level_, variable, [&](Choice choice) {
        if (into.children.size() == into.edges.size()) into.children.push_back({parent, true});
        Candidate<State>& child = into.children[into.edges.size()];
        ++into.questions;
        if (!step(states_, oracle, parent, choice, child.state)) return;
        if (last() && !accepts(oracle, child.state)) return;
        child.id = last() ? true_terminal : no_node;
        into.edges.push_back(
            {static_cast<std::uint32_t>(i), Domains::offset(range, choice.value), no_node});
      });
    }
  }

  const S& states_;
  Crew<F>& crew_;
  const Order& order_;
  Monitor& monitor_;
  Level level_;
  std::vector<Held<State>> current_;
  std::vector<Held<State>> next_;
  std::vector<Share> shares_;
};

/// Spells one variable's level as the levels of its bits, given the ids below, and returns its own.
inline std::vector<NodeId> spell(ValueEdges level, const std::vector<NodeId>& below,
                                 std::span<std::vector<Node>> bits, Tally& tally) {
  using Edge = ValueEdges::Edge;
  std::vector<Edge>& edges = level.edges;
  for (Edge& edge : edges) edge.child = edge.child == no_node ? no_node : below[edge.child];
  std::erase_if(edges, [](const Edge& edge) { return edge.child == no_node; });
  std::ranges::sort(edges, {},
                    [](const Edge& edge) { return std::pair(edge.parent, edge.offset); });
  // Each pass joins the edges that differ in their lowest bit alone.
  for (auto layer = bits.rbegin(); layer != bits.rend(); ++layer) {
    IdTable table;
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
