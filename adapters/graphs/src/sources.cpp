#include <algorithm>
#include <optional>
#include <set>

#include <dodona/graphs/graphs.hpp>
#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>

namespace dodona::graphs {
namespace {

constexpr std::size_t most_vertices = 1'000'000;

std::size_t number_between(std::string_view field, std::size_t least, std::size_t most,
                           const Origin& origin) {
  const auto value = text::parse_count(field);
  if (!value || *value < least || *value > most) {
    throw InputError(origin, text::quote(field) + " is not a whole number from " +
                                 std::to_string(least) + " to " + std::to_string(most));
  }
  return *value;
}

}  // namespace

Graph grid(std::size_t rows, std::size_t columns) {
  Graph graph(rows * columns);
  for (std::size_t vertex = 0; vertex < rows * columns; ++vertex) {
    if ((vertex + 1) % columns != 0) boost::add_edge(vertex, vertex + 1, graph);
    if (vertex + columns < rows * columns) boost::add_edge(vertex, vertex + columns, graph);
  }
  return graph;
}

Graph parse_dimacs(std::string_view content, const std::string& source) {
  std::optional<Graph> graph;
  std::set<std::pair<std::size_t, std::size_t>> seen;
  std::size_t declared = 0;
  std::size_t listed = 0;
  Origin origin{source};
  const std::string plain = text::lowercase(text::replace_all(content, "\u00A0", " "));
  for (const std::string_view line : text::split(plain, '\n')) {
    ++origin.line;
    const auto fields = text::fields(line);
    // Lines of vertex weights (n) say nothing about which sets exist.
    if (fields.empty() || fields[0].starts_with('c') || fields[0] == "n") continue;
    if (fields[0] == "p" && fields.size() == 4 && !graph) {
      graph.emplace(number_between(fields[2], 0, most_vertices, origin));
      declared = number_between(fields[3], 0, most_vertices * most_vertices, origin);
    } else if (fields[0] == "e" && fields.size() >= 3 && graph) {
      const std::size_t u = number_between(fields[1], 1, boost::num_vertices(*graph), origin) - 1;
      const std::size_t v = number_between(fields[2], 1, boost::num_vertices(*graph), origin) - 1;
      if (seen.emplace(std::min(u, v), std::max(u, v)).second) boost::add_edge(u, v, *graph);
      ++listed;
    } else {
      throw InputError(
          origin, graph ? "expected an edge such as 'e 1 2'" : "expected 'p edge VERTICES EDGES'");
    }
  }
  if (!graph) throw InputError({source}, "there is no line 'p edge VERTICES EDGES'");
  // Some published files count each edge in both directions.
  if (listed < declared && 2 * listed != declared) {
    throw InputError({source}, std::to_string(declared) + " edges are declared, but only " +
                                   std::to_string(listed) + " are listed");
  }
  return *graph;
}

Graph read_dimacs(const std::filesystem::path& path) {
  return parse_dimacs(text::read_file(path), path.string());
}

}  // namespace dodona::graphs
