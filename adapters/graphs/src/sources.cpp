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

class DimacsReader {
public:
  using Fields = std::vector<std::string_view>;

  DimacsReader(const std::string& source, bool weighted) : origin_{source}, weighted_(weighted) {}

  void read(const Fields& fields) {
    ++origin_.line;
    if (fields.empty() || fields[0].starts_with('c')) return;
    if (fields[0] == "p" && fields.size() == 4) {
      read_header(fields);
    } else if (fields[0] == "e" && fields.size() >= 3 && declared_) {
      read_edge(fields);
    } else if (fields[0] == "n") {
      weight_lines_.emplace_back(fields, origin_);
    } else {
      throw InputError(origin_, declared_ ? "expected an edge such as 'e 1 2'"
                                          : "expected 'p edge VERTICES EDGES'");
    }
  }

  DimacsFile finish() {
    if (!declared_) throw InputError({origin_.source}, "there is no line 'p edge VERTICES EDGES'");
    if (listed_ < *declared_) {
      const std::string shortfall = std::to_string(*declared_) + " edges are declared, but only " +
                                    std::to_string(listed_) + " are listed";
      if (2 * listed_ != *declared_ || !runs_to_its_end())
        throw InputError({origin_.source}, shortfall);
      file_.warnings.push_back(shortfall + "; each is taken to be counted in both directions");
    }
    file_.weights.assign(vertices(), 1);
    if (weighted_) {
      for (const auto& [fields, origin] : weight_lines_) read_weight(fields, origin);
      if (weight_lines_.empty())
        file_.warnings.emplace_back("the graph has no weights, so each vertex weighs 1");
    } else if (!weight_lines_.empty()) {
      file_.warnings.push_back("the vertex weights are ignored without " +
                               option_named("weighted"));
    }
    return std::move(file_);
  }

private:
  [[nodiscard]] std::size_t vertices() const { return boost::num_vertices(file_.graph); }

  void read_header(const Fields& fields) {
    const std::size_t count = number_between(fields[2], 0, most_vertices, origin_);
    const std::size_t edges = number_between(fields[3], 0, most_vertices * most_vertices, origin_);
    if (!declared_) {
      file_.graph = Graph(count);
      declared_ = edges;
    } else if (count != vertices() || edges != *declared_) {
      throw InputError(origin_, "this header differs from the first");
    }
  }

  void read_edge(const Fields& fields) {
    const std::size_t u = number_between(fields[1], 1, vertices(), origin_) - 1;
    const std::size_t v = number_between(fields[2], 1, vertices(), origin_) - 1;
    if (seen_.emplace(std::min(u, v), std::max(u, v)).second) boost::add_edge(u, v, file_.graph);
    ++listed_;
    in_order_ = in_order_ && u >= last_.first;
    last_ = {u, v};
  }

  void read_weight(const Fields& fields, const Origin& origin) {
    if (fields.size() != 3) throw InputError(origin, "expected a weight such as 'n 1 20'");
    const bool negative = fields[2].starts_with('-');
    const auto size = static_cast<std::int64_t>(
        number_between(fields[2].substr(negative ? 1 : 0), 0, largest_weight, origin));
    file_.weights[number_between(fields[1], 1, vertices(), origin) - 1] = negative ? -size : size;
  }

  /// Some published files count each edge twice and list it once. They are sorted, so unlike a
  /// file that was cut off at half, their last edge is among the last vertices.
  [[nodiscard]] bool runs_to_its_end() const {
    const auto [u, v] = last_;
    const std::size_t late = vertices() - 1 - vertices() / 10;
    return in_order_ && seen_.size() == listed_ && u + 1 >= late && std::max(u, v) >= late;
  }

  Origin origin_;
  bool weighted_;
  DimacsFile file_;
  std::optional<std::size_t> declared_;
  std::size_t listed_ = 0;
  std::set<std::pair<std::size_t, std::size_t>> seen_;
  std::pair<std::size_t, std::size_t> last_;
  bool in_order_ = true;
  std::vector<std::pair<Fields, Origin>> weight_lines_;
};

}  // namespace

Graph grid(std::size_t rows, std::size_t columns) {
  Graph graph(rows * columns);
  for (std::size_t vertex = 0; vertex < rows * columns; ++vertex) {
    if ((vertex + 1) % columns != 0) boost::add_edge(vertex, vertex + 1, graph);
    if (vertex + columns < rows * columns) boost::add_edge(vertex, vertex + columns, graph);
  }
  return graph;
}

DimacsFile parse_dimacs_file(std::string_view content, const std::string& source, bool weighted) {
  const std::string plain = text::lowercase(text::replace_all(content, "\u00A0", " "));
  DimacsReader reader(source, weighted);
  for (const std::string_view line : text::split(plain, '\n')) reader.read(text::fields(line));
  return reader.finish();
}

Graph parse_dimacs(std::string_view content, const std::string& source) {
  return parse_dimacs_file(content, source, false).graph;
}

Graph read_dimacs(const std::filesystem::path& path) {
  return parse_dimacs(text::read_file(path), path.string());
}

}  // namespace dodona::graphs
