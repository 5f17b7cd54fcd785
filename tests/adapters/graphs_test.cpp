#include <dodona/dd/count.hpp>
#include <dodona/graphs/graphs.hpp>

#include "support/testing.hpp"

using namespace dodona;
using namespace dodona::testing;

namespace {

using EdgeEnds = std::vector<std::pair<std::size_t, std::size_t>>;

/// Walks from `at` over unvisited vertices, and notes the edges of each walk that reaches vertex 1.
void walk_paths(const EdgeEnds& edges, std::size_t at, std::set<std::size_t> visited,
                const std::string& taken, WordSet& found) {
  if (!visited.insert(at).second) return;
  if (at == 1) found.insert(taken);
  for (std::size_t i = 0; i < edges.size() && at != 1; ++i) {
    const auto [u, v] = edges[i];
    if (u == at || v == at)
      walk_paths(edges, u + v - at, visited, std::string(taken).replace(i, 1, "1"), found);
  }
}

}  // namespace

TEST_CASE("Grids have the published numbers of corner-to-corner paths") {
  const auto paths = [](std::size_t n) {
    return dd::count(graphs::simple_paths(graphs::grid(n, n), 0, n * n - 1)).str();
  };
  CHECK(paths(3) == "12");
  CHECK(paths(5) == "8512");
  CHECK(paths(8) == "789360053252");
  CHECK(paths(10) == "41044208702632496804");
}

TEST_CASE("Paths and independent sets of random multigraphs are those that brute force finds") {
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const std::size_t size = 2 + dice.below(6);
    EdgeEnds edges(dice.below(12));
    for (auto& edge : edges) edge = {dice.below(size), dice.below(size)};
    const graphs::Graph graph(edges.begin(), edges.end(), size);

    WordSet paths;
    walk_paths(edges, 0, {}, std::string(edges.size(), '0'), paths);
    CHECK(word_set(graphs::simple_paths(graph, 0, 1)) == paths);
    CHECK(
        word_set(graphs::simple_paths(graph, 0, 1, dd::RandomOrder{seed}(edges.size())).diagram) ==
        paths);
    CHECK(word_set(graphs::independent_sets(graph)) ==
          all_words(size, [&](const std::string& bits) {
            return std::ranges::none_of(edges, [&](auto edge) {
              return bits[edge.first] == '1' && bits[edge.second] == '1';
            });
          }));
  }
}

TEST_CASE("The order of a shuffled cycle keeps its diagram narrow") {
  const dd::Order shuffle = dd::RandomOrder{1}(90);
  graphs::Graph cycle(90);
  for (dd::Level i; i < 90; ++i)
    boost::add_edge(shuffle[i], shuffle[dd::Level{(i + 1) % 90}], cycle);
  const dd::Diagram sets = graphs::independent_sets(cycle);
  CHECK(dd::count(sets).str() == "6440026026380244498");  // The 90th Lucas number.
  CHECK(sets.width() <= 4);
  CHECK(!graphs::independent_sets(cycle, dd::DefaultOrder{}(90), {.max_nodes = 1000}).complete());
}

TEST_CASE("A DIMACS file is read, and a bad one refused with its line") {
  CHECK(boost::num_edges(
            graphs::parse_dimacs("c a note\np edge 3 3\ne 1 2\ne 2 1\n\nE 2 3\n", "g")) == 2);
  CHECK_SAYS(error_of([] { graphs::parse_dimacs("p edge 3 1\ne 1 4\n", "g"); }),
             "g:2: '4' is not a whole number from 1 to 3");
  CHECK_SAYS(error_of([] { graphs::parse_dimacs("e 1 2\n", "g"); }), "g:1: expected 'p edge");
  CHECK_SAYS(error_of([] { graphs::parse_dimacs("p edge 3 3\ne 1 2\n", "g"); }),
             "only 1 are listed");
}
