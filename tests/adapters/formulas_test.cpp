#include <bit>
#include <set>

#include <dodona/dd/algebra.hpp>
#include <dodona/dd/scope_order.hpp>
#include <dodona/problems/problems.hpp>

#include "support/testing.hpp"

using namespace dodona;
using namespace dodona::testing;

namespace {

using Formula = std::vector<dd::Clause>;

/// With units, repeated literals and clauses that always hold. Each reads `reach` neighbours.
Formula random_formula(Dice& dice, std::size_t count, std::size_t clauses, std::size_t reach) {
  Formula all(clauses);
  for (dd::Clause& clause : all) {
    const std::size_t first = dice.below(count - reach + 1);
    for (std::size_t left = dice.below(30) == 0 ? 1 : 2 + dice.below(4); left > 0; --left)
      clause.push_back({dd::Variable{first + dice.below(reach)}, dice.below(2) == 0});
  }
  return all;
}

bool satisfies_all(const Formula& formula, unsigned bits) {
  return std::ranges::all_of(formula, [&](const dd::Clause& clause) {
    return std::ranges::any_of(clause, [&](dd::Literal one) {
      return (bits >> one.variable & 1U) == (one.value ? 1 : 0);
    });
  });
}

dd::Count count_of_opb(const char* content) {
  const problems::Problem problem = problems::parse_opb(content, "p");
  return dd::count(
      problems::projection(problem, problems::solutions_in_any_order(problem).built.diagram));
}

}  // namespace

TEST_CASE("Projected and weighted counts of random formulas match brute force") {
  Dice dice(24);
  for (std::uint64_t round = 0; round < 300; ++round) {
    const std::size_t count = 1 + dice.below(10);
    const Formula formula = random_formula(dice, count, dice.below(3 * count), count);
    problems::Problem problem{count, formula};
    std::vector<dd::Variable>& shown = problem.shown.emplace();
    const auto mask = static_cast<unsigned>(dice.below(1U << count));
    for (dd::Variable variable; variable < count; ++variable) {
      if ((mask >> variable & 1U) != 0) shown.push_back(variable);
      problem.weights.push_back({1, 2});
    }
    std::size_t models = 0;
    std::set<unsigned> parts;
    for (unsigned bits = 0; bits < 1U << count; ++bits) {
      if (!satisfies_all(formula, bits)) continue;
      ++models;
      parts.insert(bits & mask);
    }
    int weight = 0;
    for (const unsigned part : parts) weight += 1 << std::popcount(part);

    const dd::Scopes scopes = problems::scopes(problem);
    for (const dd::Order& order : {dd::RandomOrder{round}(count), dd::TreeOrder{scopes}(count),
                                   dd::ForceOrder{scopes}(count)}) {
      const dd::Diagram all = problems::solutions(problem, order).diagram;
      const dd::Diagram projected = problems::projection(problem, all);
      CHECK(dd::count(all) == models);
      CHECK(dd::count(projected) == parts.size());
      CHECK(problems::weighted_count(problem, projected) == weight);
    }
  }
}

TEST_CASE("Propagating and conjoining give one diagram for long formulas") {
  Dice dice(25);
  for (int round = 0; round < 30; ++round) {
    const std::size_t count = 60 + dice.below(140);
    const Formula formula = random_formula(dice, count, count, 9);
    const problems::Problem problem{count, formula};
    const dd::Order order = round % 2 == 0 ? dd::DefaultOrder{}(count)
                                           : dd::TreeOrder{problems::scopes(problem)}(count);
    CHECK(problems::solutions(problem, order, {}, problems::Method::layered).diagram.layers() ==
          dd::satisfying(order, formula).layers());
  }
}

TEST_CASE("Propagation that ends at a horizon loses no clause") {
  constexpr std::size_t count = 9000;
  Dice dice(27);
  Formula formula = random_formula(dice, count, count / 8, 9);
  std::erase_if(formula, [](const dd::Clause& clause) { return clause.size() < 4; });
  for (std::size_t first = 0; first + 1200 < count; first += 700) {
    const auto literal = [&](std::size_t ahead) {
      return dd::Literal{dd::Variable{first + ahead}, dice.below(2) == 0};
    };
    formula.push_back({literal(0), literal(600)});
    formula.push_back({literal(600), literal(1100)});
    formula.push_back({literal(3), literal(600), literal(650)});
  }
  const dd::Order order = dd::DefaultOrder{}(count);
  const dd::Diagram conjoined = dd::satisfying(order, formula);
  CHECK_FALSE(conjoined.empty());
  CHECK(problems::solutions({count, formula}, order, {}, problems::Method::layered).diagram ==
        conjoined);
}

TEST_CASE("The orderings from scopes bring together what the numbering keeps apart") {
  constexpr std::size_t pairs = 20;
  dd::Scopes scopes;
  for (dd::Variable one; one < pairs; ++one) scopes.push_back({one, dd::Variable{one + pairs}});
  CHECK(dd::total_span(scopes, dd::DefaultOrder{}(2 * pairs)) == pairs * pairs);
  CHECK(dd::total_span(scopes, dd::TreeOrder{scopes}(2 * pairs)) == pairs);
  CHECK(dd::total_span(scopes, dd::ForceOrder{scopes}(2 * pairs)) == pairs);
  CHECK_THROWS_AS(dd::TreeOrder{scopes}(pairs), InputError);
}

TEST_CASE("Weights are read in each form, and prose is left alone") {
  const auto weight = [](const std::string& lines) {
    const auto problem = problems::parse_cnf("p cnf 2 1\n" + lines + "\n1 2 0\n", "p");
    return problems::weighted_count(problem, solutions_in_any_order(problem).built.diagram).str();
  };
  CHECK(weight("w 1 0.3\nw 2 0.5") == "0.65");
  CHECK(weight("w 1 0.3\nw 2 -1") == "1.3");
  CHECK(weight("c weights 0.3 0.7 2 3") == "2.9");
  CHECK(weight("c p weight -1 5 0\nc p weight 1 -2 0") == "1");
  CHECK(weight("c weights are absent\nc ind is a word") == "3");
  CHECK_SAYS(error_of([&] { weight("c p weight 1 heavy 0"); }), "p:2: 'heavy' is not a weight");
  CHECK_SAYS(error_of([&] { weight("c p show 3 0"); }), "p:2: the variable 3 is past the 2");
  CHECK_SAYS(error_of([&] { weight("p cnf 3 1"); }), "p:2: this header differs");
}

TEST_CASE("OPB may count from x0, and use any comparison") {
  CHECK(count_of_opb("+1 x0 +1 x1 +1 x2 > 1;") == 4);
  CHECK(count_of_opb("+1 x1 +1 x2 +1 x3 < 1;") == 1);
  CHECK(count_of_opb("+1 x1 +1 x2 +1 x3 != 1;") == 5);
  CHECK(count_of_opb("+2 x1 -3 ~x2 != -1; +1 x1 != 7;") == 3);
}

TEST_CASE("A graph with half its edges is whole only if its list runs to the last vertices") {
  const auto complete_graph = [](int declared, int listed) {
    std::string content = "p edge 9 " + std::to_string(declared) + "\n";
    for (int u = 1; u <= 9; ++u) {
      for (int v = u + 1; v <= 9 && listed > 0; ++v, --listed)
        content += "e " + std::to_string(u) + " " + std::to_string(v) + "\n";
    }
    return graphs::parse_dimacs_file(content, "g", false);
  };
  CHECK(complete_graph(72, 36).warnings.size() == 1);
  CHECK_SAYS(error_of([&] { complete_graph(36, 18); }), "only 18 are listed");
}

TEST_CASE("The heaviest independent set matches brute force, from any start") {
  Dice dice(26);
  for (int round = 0; round < 100; ++round) {
    const std::size_t count = 2 + dice.below(10);
    graphs::Graph graph(count);
    Formula apart;
    std::vector<std::int64_t> weights;
    for (dd::Variable u; u < count; ++u) {
      weights.push_back(static_cast<std::int64_t>(dice.below(20)) - 4);
      for (dd::Variable v; v < u; ++v) {
        if (dice.below(3) != 0) continue;
        boost::add_edge(u, v, graph);
        apart.push_back({{u, false}, {v, false}});
      }
    }
    std::int64_t best = 0;
    for (unsigned bits = 0; bits < 1U << count; ++bits) {
      std::int64_t sum = 0;
      for (std::size_t i = 0; i < count; ++i) sum += (bits >> i & 1U) * weights[i];
      if (satisfies_all(apart, bits)) best = std::max(best, sum);
    }
    dd::Assignment start(count);
    start[dice.below(count)] = 1;
    CHECK(graphs::heaviest_independent_set(graph, weights, {.max_width = 2}).value == best);
    CHECK(graphs::heaviest_independent_set(graph, weights, {.start = start}).value == best);
  }
}
