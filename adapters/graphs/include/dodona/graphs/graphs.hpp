#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include <boost/graph/adjacency_list.hpp>

#include <dodona/dd/optimum.hpp>

/// Families of vertex sets and edge sets. The size of a diagram depends on how many vertices are
/// half-decided at a time, so the orders here keep the graph's bandwidth small.
namespace dodona::graphs {

using Graph = boost::adjacency_list<boost::vecS, boost::vecS, boost::undirectedS>;

/// Vertex r * columns + c is joined to its right and lower neighbours.
Graph grid(std::size_t rows, std::size_t columns);

/// Reads the DIMACS edge format. File vertex i is vertex i - 1, and a repeated edge counts once.
/// Throws InputError with the line and the cause.
Graph read_dimacs(const std::filesystem::path& path);
Graph parse_dimacs(std::string_view content, const std::string& source);

/// In size, of a vertex.
inline constexpr std::int64_t largest_weight = 1'000'000'000'000;

struct DimacsFile {
  Graph graph;
  std::vector<std::int64_t> weights;  ///< By vertex.
  std::vector<std::string> warnings;
};

/// With `weighted`, the `n` lines give the weights. Every other vertex weighs 1.
DimacsFile parse_dimacs_file(std::string_view content, const std::string& source, bool weighted);

/// The vertices in Cuthill-McKee order, or as they are numbered if that has no larger bandwidth.
dd::Order vertex_order(const Graph& graph);
/// The edges, by the places of their ends in vertex_order.
dd::Order edge_order(const Graph& graph);

/// The sets of vertices no two of which are adjacent. Variable v is vertex v.
dd::Built independent_sets(const Graph& graph, const dd::Order& order,
                           const dd::BuildOptions& options = {});
dd::Diagram independent_sets(const Graph& graph);

/// By branch and bound. The solution has a 1 for each vertex of the set. Throws InputError above
/// 20,000 vertices.
dd::Optimum<int> largest_independent_set(const Graph& graph,
                                         const dd::SearchOptions<int>& options = {});

/// The same with a weight for each vertex.
dd::Optimum<std::int64_t> heaviest_independent_set(
    const Graph& graph, const std::vector<std::int64_t>& weights,
    const dd::SearchOptions<std::int64_t>& options = {});

/// The simple paths between two different vertices, by the frontier method. Variable i is the i-th
/// edge of boost::edges. Throws InputError if more than 250 vertices are half-decided at a time.
dd::Built simple_paths(const Graph& graph, std::size_t source, std::size_t target,
                       const dd::Order& order, const dd::BuildOptions& options = {});
dd::Diagram simple_paths(const Graph& graph, std::size_t source, std::size_t target);

}  // namespace dodona::graphs
