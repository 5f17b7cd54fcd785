#pragma once

#include <optional>
#include <type_traits>
#include <vector>

#include <dodona/dd/layered.hpp>
#include <dodona/dd/reorder.hpp>

namespace dodona::dd {

/// The solutions of a problem with finite domains. `diagram` has one word for each, so count,
/// sample and combine it like any other, and turn a word into integers with `domains.decode`.
struct Assignments : Built {
  Domains domains{};
  Order order{};  ///< Of the variables, and not of their bits.
};

namespace detail {

template <class P>
struct FiniteContracts {
  static_assert(
      ListsValues<P> || !requires(const P& problem) { problem.values(Anything{}, Anything{}); },
      "dodona: values takes the state, the variable, and a function to call with each value.");
  static constexpr bool met = Contracts<P, P, EdgeOf<P>>::met;
};

/// Spells one variable's level as the levels of its bits, given the ids below, and returns its own.
inline std::vector<NodeId> spell(LevelEdges level, const std::vector<NodeId>& below,
                                 std::span<std::vector<Node>> bits, Tally& tally) {
  using Edge = LevelEdges::Edge;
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

}  // namespace detail

/// Builds as build_layered does, with one level of states for each variable.
template <FiniteProblem P, Ordering O = DefaultOrder,
          Equivalence<typename P::State> E = EqualStates>
Assignments build_finite(P problem, const O& ordering = {}, const BuildOptions& options = {},
                         E&& equivalence = {}) {
  static_assert(detail::FiniteContracts<P>::met);
  const Order order = make_order(ordering, problem.variable_count());
  std::vector<Range> ranges;
  for (Variable variable; variable < order.size(); ++variable)
    ranges.push_back(problem.domain(variable));
  const Domains domains(std::move(ranges));

  const auto spell = [&](std::vector<detail::LevelEdges> levels, NodeId root,
                         detail::Tally& tally) {
    Order bits = domains.spelt(order);
    Layers layers(bits.size());
    std::span rest(layers);
    std::vector<NodeId> ids{true_terminal};
    for (std::size_t level = levels.size(); level-- > 0;) {
      const std::size_t count = domains.bits(order[Level{level}]);
      ids = detail::spell(std::move(levels[level]), ids, rest.last(count), tally);
      rest = rest.first(rest.size() - count);
    }
    return Diagram(std::move(bits), std::move(layers), root == no_node ? no_node : ids[0]);
  };
  detail::ThreadPool threads(options.threads);
  return {detail::top_down<Choice>(
              problem, problem, equivalence, order, options, threads,
              [](detail::LevelEdges level) { return level; }, spell),
          domains, order};
}

template <class Cost>
struct Costed {
  Assignment values;
  Cost cost;
};

/// An assignment with the least sum of `cost(variable, value)`; none if there is no solution.
template <std::invocable<Variable, int> CostOf>
auto cheapest(const Assignments& all, const CostOf& cost_of) {
  using Cost = std::invoke_result_t<CostOf, Variable, int>;
  struct Way {
    Cost cost;
    int value;
    NodeId to;
  };
  const Diagram diagram = reorder(all.diagram, all.domains.spelt(all.order));
  std::vector<std::vector<std::optional<Way>>> ways(all.order.size() + 1);
  ways.back().push_back(Way{Cost{}, 0, true_terminal});
  for (std::size_t level = all.order.size(), end = diagram.variable_count(); level-- > 0;) {
    const Variable variable = all.order[Level{level}];
    const Level top{end - all.domains.bits(variable)};
    const auto follow = [&](const auto& self, Level bit, NodeId node, std::int64_t offset) -> void {
      if (node == no_node) return;
      if (bit < end) {
        for (const int value : {0, 1})
          self(self, bit.next(), diagram.child(bit, node, value == 1), 2 * offset + value);
        return;
      }
      const auto value = static_cast<int>(all.domains[variable].low + offset);
      const Cost cost = cost_of(variable, value) + ways[level + 1][node].value().cost;
      std::optional<Way>& best = ways[level].back();
      if (!best || cost < best->cost) best = {cost, value, node};
    };
    for (NodeId node; node < diagram.nodes(top).size(); ++node) {
      ways[level].emplace_back();
      follow(follow, top, node, 0);
    }
    end = top;
  }

  std::optional<Costed<Cost>> found;
  if (diagram.empty()) return found;
  found = {Assignment(all.order.size()), ways[0][0].value().cost};
  NodeId node;
  for (Level level; level < all.order.size(); ++level) {
    const Way& way = ways[level][node].value();
    found->values[all.order[level]] = way.value;
    node = way.to;
  }
  return found;
}

}  // namespace dodona::dd
