#include <sstream>

#include <boost/graph/breadth_first_search.hpp>
#include <boost/graph/graph_concepts.hpp>
#include <boost/graph/topological_sort.hpp>

#include <dodona/dd/dd.hpp>
#include <dodona/dd/graph_view.hpp>

#include "support/problems.hpp"

using namespace dodona;
using namespace dodona::testing;

namespace {

/// Evaluates DDDMP text as CUDD does: a node names its variable by rank in the sorted `.permids`.
bool dddmp_value(const std::string& file, const std::string& bits) {
  std::map<std::string, std::vector<long>> lines;
  std::istringstream in(file);
  for (std::string line, key; std::getline(in, line);) {
    std::istringstream fields(line);
    fields >> key;
    for (long number = 0; fields >> number;) lines[key].push_back(number);
  }
  std::map<long, long> variable_at;
  for (std::size_t i = 0; i < lines[".ids"].size(); ++i)
    variable_at[lines[".permids"].at(i)] = lines[".ids"][i];
  bool value = true;
  for (long edge = lines[".rootids"].at(0);;) {
    value = value != (edge < 0);
    if (std::abs(edge) == 1) return value;
    const std::vector<long>& node = lines.at(std::to_string(std::abs(edge)));
    REQUIRE(node.at(1) > 0);  // CUDD allows no complemented 1-edge.
    edge = bits.at(static_cast<std::size_t>(std::next(variable_at.begin(), node[0])->second)) == '1'
               ? node[1]
               : node.at(2);
  }
}

}  // namespace

TEST_CASE("Saved and exported diagrams hold the same words") {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const RandomFunction f(dice, seed % 6);
    std::stringstream saved;
    dd::save(saved, f.diagram);
    const dd::Diagram loaded = dd::load(saved);
    CHECK(loaded.order() == f.diagram.order());
    CHECK(word_set(loaded) == f.table);

    std::ostringstream exported;
    dd::write_dddmp(exported, f.diagram);
    CHECK(all_words(f.size, [&](const std::string& bits) {
            return dddmp_value(exported.str(), bits);
          }) == f.table);
  }
}

TEST_CASE("A diagram saved in version 1 loads, and a damaged or newer one is refused") {
  const auto load = [](const std::string& content) {
    std::istringstream in(content);
    return dd::load(in);
  };
  CHECK(word_set(load("dodona-diagram 1\nvariables 2 root 0\n1 1  0 1\n0 2  - 0  0 -\nend\n")) ==
        WordSet{"10", "01"});
  CHECK_SAYS(error_of([&] { load("dodona-diagram 2"); }), "newer");
  CHECK_SAYS(error_of([&] { load("dodona-diagram 1 variables 4000000000 root 0"); }), "ends early");
  CHECK_SAYS(error_of([&] { load("dodona-diagram 1 variables 1 root 0 0 1 0 5 end"); }),
             "missing node");
}

TEST_CASE("Graphviz output has solid 1-edges, dashed 0-edges and labels that stay text") {
  std::ostringstream out;
  dd::write_dot(out, dd::from_words(dd::DefaultOrder{}(1), {dd::Word("1")}),
                {"t", {R"(a"];\N &lt;)"}});
  CHECK_SAYS(out.str(), "n0_0 -> t1 [style=solid]");
  CHECK_SAYS(out.str(), "n0_0 -> t0 [style=dashed");
  CHECK_SAYS(out.str(), R"([label="a\"];\\N &amp;lt;"])");
}

TEST_CASE("Boost.Graph's algorithms run on the view") {
  BOOST_CONCEPT_ASSERT((boost::IncidenceGraphConcept<dd::GraphView>));
  BOOST_CONCEPT_ASSERT((boost::VertexListGraphConcept<dd::GraphView>));
  BOOST_CONCEPT_ASSERT((boost::EdgeListGraphConcept<dd::GraphView>));
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    Dice dice(seed);
    const RandomFunction f(dice, seed % 6);
    const dd::GraphView graph(f.diagram);
    std::vector<std::size_t> bottom_up;
    boost::topological_sort(graph, std::back_inserter(bottom_up));
    std::vector<std::size_t> paths(num_vertices(graph));
    paths[graph.true_vertex()] = 1;
    for (const std::size_t vertex : bottom_up) {
      for (const auto edge : boost::make_iterator_range(out_edges(vertex, graph)))
        paths[vertex] += paths[target(edge, graph)];
    }
    CHECK(paths[graph.root()] == f.table.size());
    CHECK(out_degree(graph.false_vertex(), graph) == 0);

    std::vector<std::size_t> distances(num_vertices(graph));
    boost::breadth_first_search(graph, graph.root(),
                                boost::visitor(boost::make_bfs_visitor(boost::record_distances(
                                    distances.data(), boost::on_tree_edge()))));
    CHECK(distances[graph.true_vertex()] == (f.table.empty() ? 0 : f.size));
  }
}

TEST_CASE("DDDMP is read back in its own order, and damage to it is refused or harmless") {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    Dice dice(seed);
    const RandomFunction function(dice, dice.below(7));
    std::ostringstream out;
    dd::write_dddmp(out, function.diagram);
    std::string text = out.str();
    CHECK(word_set(dd::parse_dddmp(text).diagram) == function.table);
    CHECK_SAYS(error_of([&] { dd::parse_dddmp(text.substr(0, dice.below(text.size() - 1)), "f"); }),
               "not a sound DDDMP");
    text[dice.below(text.size())] = static_cast<char>('0' + dice.below(10));
    CHECK_NOTHROW(error_of([&] { dd::parse_dddmp(text); }));
  }
}

TEST_CASE("Binary DDDMP has complemented edges, and its variables may be in any order") {
  using namespace std::string_literals;
  // The terminal, b, and then a ? 1 : !b. Level 0 has a, whose id is 2.
  const std::string text =
      ".ver DDDMP-2.0\n.mode B\n.nnodes 3\n.nvars 3\n.nsuppvars 2\n.suppvarnames b a\n.ids 0 "
      "2\n.permids 2 0\n"
      ".nroots 2\n.rootids 3 -3\n.nodes\n\0\0\x64\x67.end\n"s;
  const auto [diagram, names] = dd::parse_dddmp(text, "f", 1);
  CHECK(word_set(diagram) == WordSet{"100", "110"});
  CHECK(names == std::vector<std::string>{"b", "x2", "a"});
  CHECK_SAYS(error_of([&] { dd::parse_dddmp(text); }), "2 roots");
}
