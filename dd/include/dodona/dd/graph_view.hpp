#pragma once

#include <algorithm>
#include <limits>
#include <utility>
#include <vector>

#include <boost/graph/graph_traits.hpp>
#include <boost/graph/properties.hpp>
#include <boost/iterator/counting_iterator.hpp>
#include <boost/iterator/transform_iterator.hpp>
#include <boost/property_map/property_map.hpp>

#include <dodona/dd/diagram.hpp>

namespace dodona::dd {

/// A diagram as a directed Boost.Graph (incidence, vertex list and edge list), without a copy of
/// its nodes. Vertices are numbered level by level; the true and the false terminal come last.
class GraphView {
public:
  /// The edge that leaves `from` for `value`.
  struct Edge {
    std::size_t from = 0;
    bool value = false;

    friend bool operator==(const Edge&, const Edge&) = default;
  };

private:
  struct NumberedEdge {
    Edge operator()(std::size_t number) const { return {number / 2, number % 2 == 1}; }
  };

public:
  // NOLINTBEGIN(readability-identifier-naming): boost::graph_traits fixes these names.
  struct traversal_category : boost::incidence_graph_tag,
                              boost::vertex_list_graph_tag,
                              boost::edge_list_graph_tag {};
  using directed_category = boost::directed_tag;
  using edge_parallel_category = boost::allow_parallel_edge_tag;
  using vertex_descriptor = std::size_t;
  using edge_descriptor = Edge;
  using vertex_iterator = boost::counting_iterator<std::size_t>;
  using edge_iterator = boost::transform_iterator<NumberedEdge, vertex_iterator>;
  using out_edge_iterator = edge_iterator;
  using vertices_size_type = std::size_t;
  using edges_size_type = std::size_t;
  using degree_size_type = std::size_t;
  // NOLINTEND(readability-identifier-naming)

  explicit GraphView(Diagram diagram) : diagram_(std::move(diagram)), starts_{0} {
    for (const auto& level : diagram_.layers()) starts_.push_back(starts_.back() + level.size());
  }

  static std::size_t null_vertex() { return std::numeric_limits<std::size_t>::max(); }
  [[nodiscard]] std::size_t root() const { return vertex(Level{0}, diagram_.root()); }
  [[nodiscard]] std::size_t true_vertex() const { return starts_.back(); }
  [[nodiscard]] std::size_t false_vertex() const { return starts_.back() + 1; }
  /// The variable that a vertex other than a terminal decides.
  [[nodiscard]] Variable variable(std::size_t vertex) const {
    return diagram_.order()[level(vertex)];
  }

  friend std::size_t num_vertices(const GraphView& graph) { return graph.true_vertex() + 2; }
  friend std::size_t num_edges(const GraphView& graph) { return 2 * graph.true_vertex(); }
  friend std::pair<vertex_iterator, vertex_iterator> vertices(const GraphView& graph) {
    return {vertex_iterator(0), vertex_iterator(num_vertices(graph))};
  }
  friend std::pair<edge_iterator, edge_iterator> edges(const GraphView& graph) {
    return numbered(0, num_edges(graph));
  }
  friend std::size_t out_degree(std::size_t vertex, const GraphView& graph) {
    return vertex < graph.true_vertex() ? 2 : 0;
  }
  friend std::pair<edge_iterator, edge_iterator> out_edges(std::size_t vertex,
                                                           const GraphView& graph) {
    return numbered(2 * vertex, out_degree(vertex, graph));
  }
  friend std::size_t source(Edge edge, const GraphView& /*graph*/) { return edge.from; }
  friend std::size_t target(Edge edge, const GraphView& graph) {
    const Level level = graph.level(edge.from);
    const NodeId node{edge.from - graph.starts_[level]};
    return graph.vertex(level.next(), graph.diagram_.child(level, node, edge.value));
  }
  friend boost::identity_property_map get(boost::vertex_index_t /*tag*/,
                                          const GraphView& /*graph*/) {
    return {};
  }
  friend std::size_t get(boost::vertex_index_t /*tag*/, const GraphView& /*graph*/,
                         std::size_t vertex) {
    return vertex;
  }

private:
  static std::pair<edge_iterator, edge_iterator> numbered(std::size_t first, std::size_t count) {
    return {edge_iterator(vertex_iterator(first)), edge_iterator(vertex_iterator(first + count))};
  }
  [[nodiscard]] Level level(std::size_t vertex) const {
    const auto after = std::upper_bound(starts_.begin(), starts_.end(), vertex);
    return Level{static_cast<std::size_t>(after - starts_.begin()) - 1};
  }
  [[nodiscard]] std::size_t vertex(Level level, NodeId node) const {
    return node == no_node ? false_vertex() : starts_[level] + node;
  }

  Diagram diagram_;
  std::vector<std::size_t> starts_;
};

}  // namespace dodona::dd

template <>
struct boost::property_map<dodona::dd::GraphView, boost::vertex_index_t> {
  using type = boost::identity_property_map;  // NOLINT(readability-identifier-naming)
  using const_type = type;                    // NOLINT(readability-identifier-naming)
};
