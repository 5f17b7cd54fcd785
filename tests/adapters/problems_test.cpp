#include <dodona/problems/problems.hpp>

#include "support/testing.hpp"

using namespace dodona;
using namespace dodona::testing;
using problems::Integer;

namespace {

/// Compares every method with a table of the solutions.
void check_problem(const problems::Problem& problem, const WordSet& table, std::uint64_t seed) {
  const dd::Order order = seed % 2 == 0 ? problems::banded_order(problem)
                                        : dd::RandomOrder{seed}(problem.variable_count);
  const dd::Diagram all = problems::solutions(problem, order).diagram;
  CHECK(word_set(all) == table);
  CHECK(word_set(problems::solutions(problem, order, {}, problems::Method::layered).diagram) ==
        table);
  dd::BuildOptions narrow{.max_width = 1 + seed % 3};
  CHECK(
      std::ranges::includes(table, word_set(problems::solutions(problem, order, narrow).diagram)));
  narrow.narrowing = dd::Narrowing::relax;
  CHECK(
      std::ranges::includes(word_set(problems::solutions(problem, order, narrow).diagram), table));
  if (!problem.objective) return;

  std::set<Integer> values;
  for (const std::string& bits : table) {
    Integer value = problem.objective->constant;
    for (std::size_t i = 0; i < bits.size(); ++i)
      value += problem.objective->coefficients[i] * (bits[i] - '0');
    values.insert(value);
  }
  const auto found =
      problems::optimize(problem, {.max_width = 1 + seed % 3, .threads = 1 + seed % 2});
  REQUIRE(found.value.has_value() == !table.empty());
  if (table.empty()) return;
  CHECK(found.value.value() == (problem.objective->maximize ? *values.rbegin() : *values.begin()));
  CHECK(problems::best_of(problem, all).value().value == found.value.value());
}

int draw(Dice& dice) {
  return static_cast<int>(dice.below(15)) - 7;
}
std::string written(int number, const std::string& zeros) {
  return (number < 0 ? " " : " +") + std::to_string(number) + zeros;
}

/// Also takes what breaks it out of `table`.
std::string random_row(Dice& dice, std::size_t size, const std::string& zeros, WordSet& table) {
  std::string content;
  std::vector<std::tuple<int, std::size_t, char>> terms;
  while (terms.empty() || dice.chance(0.8)) {
    const auto [factor, variable, bit] =
        terms.emplace_back(draw(dice), dice.below(size), dice.chance(0.3) ? '0' : '1');
    content += written(factor, zeros) + (bit == '0' ? " ~x" : " x") + std::to_string(variable + 1);
  }
  const int limit = draw(dice) / 2;
  const std::size_t relation = dice.below(5) / 2;
  content += std::array{" >=", " <=", " ="}.at(relation) + written(limit, zeros);
  std::erase_if(table, [&](const std::string& bits) {
    int sum = 0;
    for (const auto& [factor, variable, bit] : terms) sum += bits[variable] == bit ? factor : 0;
    return !std::array{sum >= limit, sum <= limit, sum == limit}.at(relation);
  });
  return content;
}

}  // namespace

TEST_CASE("Random 0/1 programs, with small and with vast coefficients, agree with brute force") {
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const std::size_t size = 1 + seed % 9;
    const std::string zeros(seed % 5 == 0 ? 25 : 0, '0');
    std::string content = seed % 3 == 0 ? "max:" : "min:";
    for (std::size_t i = 1; i <= size; ++i)
      content += written(draw(dice), zeros) + (dice.chance(0.2) ? " ~x" : " x") + std::to_string(i);
    WordSet table = all_words(size, [](const std::string&) { return true; });
    for (std::size_t rows = dice.below(5); rows > 0; --rows) {
      content += ";\n";
      content += random_row(dice, size, zeros, table);
    }
    CAPTURE(content);
    check_problem(problems::parse_opb(content + ";", "p.opb"), table, seed);
  }
}

TEST_CASE("Random formulas and graphs agree with brute force") {
  for (std::uint64_t seed = 0; seed < 80; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const std::size_t size = 1 + seed % 10;
    const std::size_t edges = dice.below(2 * size);
    graphs::Graph graph(size);
    std::string formula = "p cnf " + std::to_string(size) + " " + std::to_string(edges) + "\n";
    WordSet table = all_words(size, [](const std::string&) { return true; });
    for (std::size_t edge = 0; edge < edges; ++edge) {
      const std::size_t u = dice.below(size);
      const std::size_t v = dice.below(size);
      boost::add_edge(u, v, graph);
      formula += "-" + std::to_string(u + 1) + "\nc between\n-" + std::to_string(v + 1) + " 0 ";
      std::erase_if(table,
                    [&](const std::string& bits) { return bits[u] == '1' && bits[v] == '1'; });
    }
    check_problem(problems::parse_cnf(formula + "\n%\n0\n", "p.cnf"), table, seed);
    check_problem({size, graph, problems::Objective{std::vector<Integer>(size, 1), 0, true}}, table,
                  seed);
  }
}

TEST_CASE("A bad formula or program gets its line and its cause") {
  const auto cnf = [](const char* content) {
    return error_of([&] { problems::parse_cnf(content, "p"); });
  };
  CHECK_SAYS(cnf("c\n1 2 0"), "p:2: expected 'p cnf");
  CHECK_SAYS(cnf("p cnf 2 1\n1 3 0"), "p:2: the variable 3 is past the 2");
  CHECK_SAYS(cnf("p cnf 2 1\n1 x 0"), "p:2: 'x' is not a literal");
  CHECK_SAYS(cnf("p cnf 2 2\n1 0"), "2 clauses are declared, but only 1");
  CHECK_SAYS(cnf("p cnf 2000000 0"), "at most 1000000 variables");
  const auto opb = [](const char* content) {
    return error_of([&] { problems::parse_opb(content, "p"); });
  };
  CHECK_SAYS(opb("* note\n+1 x1 x2 >= 1;"), "p:2: a product of variables is not linear");
  CHECK_SAYS(opb("+1.5 x1 >= 1;"), "p:1: coefficients must be whole numbers");
  CHECK_SAYS(opb("+1 y1 >= 1;"), "expected a variable, such as x1, but found 'y1'");
  CHECK_SAYS(opb("+1 x1 >= 1"), "expected ';', but the file ends");
  CHECK_SAYS(opb("* #variable= 1 #constraint= 2\n+1 x1 >= 1;"), "2 constraints are declared");
}
