#include <dodona/dd/algebra.hpp>
#include <dodona/dd/structural.hpp>
#include <dodona/problems/detail/findings.hpp>
#include <dodona/problems/sat_oracle.hpp>

#include "support/testing.hpp"

using namespace dodona;
using namespace dodona::testing;

namespace {

/// Free inputs, gates that read them, and some constraints, as DIMACS and as a table. Each input is
/// copied at the far end, so the file's own order is too poor to be kept.
struct RandomCircuit {
  static constexpr std::size_t inputs = 11;
  static constexpr std::size_t count = 2 * inputs + 14;

  explicit RandomCircuit(Dice& dice) {
    for (const std::string& bits : all_words(inputs, [](const auto& /*bits*/) { return true; }))
      table.push_back(bits);
    while (table[0].size() < count - inputs) add_gate(dice);
    for (int input = 1; input <= static_cast<int>(inputs); ++input)
      add_parity({input, -input, input});
    for (std::size_t left = dice.below(4); left > 0; --left) {
      const int a = literal(dice, count);
      const int b = dice.chance(0.3) ? a : literal(dice, count);
      add("", {a, b});
      std::erase_if(
          table, [&](const std::string& bits) { return !is_true(bits, a) && !is_true(bits, b); });
    }
  }

  static int literal(Dice& dice, std::size_t among) {
    return static_cast<int>(1 + dice.below(among)) * (dice.chance(0.5) ? 1 : -1);
  }
  static bool is_true(const std::string& bits, int literal) {
    return (bits[static_cast<std::size_t>(std::abs(literal) - 1)] == '1') == (literal > 0);
  }
  [[nodiscard]] int next() const { return static_cast<int>(table[0].size()) + 1; }

  void add(const std::string& kind, const std::vector<int>& literals) {
    text += kind;
    for (const int one : literals) text += std::to_string(one) + " ";
    text += "0\n";
    ++lines;
  }

  void add_parity(std::vector<int> literals) {
    const int own = next();
    for (std::string& bits : table)
      bits += std::ranges::count_if(literals, [&](int one) { return is_true(bits, one); }) % 2 == 1
                  ? '1'
                  : '0';
    literals.push_back(-own);
    add("x", literals);
  }

  void add_gate(Dice& dice) {
    const int own = next();
    std::vector<int> read(dice.chance(0.2) ? 6 : 2);
    for (int& one : read) one = literal(dice, table[0].size());
    if (read.size() > 2 || dice.chance(0.2)) return add_parity(read);
    for (std::string& bits : table)
      bits += is_true(bits, read[0]) && is_true(bits, read[1]) ? '1' : '0';
    add("", {-own, read[0]});
    add("", {-own, read[1]});
    add("", {own, -read[0], -read[1]});
  }

  std::vector<std::string> table;
  std::string text;
  std::size_t lines = 0;
};

}  // namespace

TEST_CASE("A simplified formula keeps its projection and its weights, and so does the SAT oracle") {
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const RandomCircuit circuit(dice);
    const double share = seed % 4 == 0 ? 1 : dice.between(0, 0.7);
    std::vector<std::size_t> shown;
    std::string text = "p cnf 36 " + std::to_string(circuit.lines) + "\nc t pwmc\n" + circuit.text;
    for (std::size_t i = 0; i < RandomCircuit::count; ++i) {
      if (!dice.chance(share)) continue;
      const std::string name = std::to_string(shown.emplace_back(i) + 1);
      text.append("c p show ")
          .append(name)
          .append(" 0\nc p weight ")
          .append(name)
          .append(i % 2 == 0 ? " 0.25 0\n" : " 0.5 0\n");
    }
    WordSet expected;
    double weight = 0;
    for (const std::string& bits : circuit.table) {
      std::string word;
      double product = 1;
      for (const std::size_t i : shown) {
        word += bits[i];
        product *= i % 2 == 1 ? 0.5 : bits[i] == '1' ? 0.25 : 0.75;
      }
      if (expected.insert(word).second) weight += product;
    }

    const problems::Problem problem = problems::parse_cnf(text, "circuit");
    const auto found = problems::detail::enumerate(problem, {}, {}, problems::Method::quickest);
    CHECK(word_set(found.diagram.value()) == expected);
    CHECK(static_cast<double>(problems::weighted_count(problem, found.diagram.value())) ==
          Approx(weight));
    if (!problem.shown || expected.size() > 300) continue;
    problems::SatOracle oracle(std::get<0>(problem.constraints), problem.variable_count,
                               *problem.shown);
    CHECK(word_set(
              dd::build_structural(oracle, oracle, dd::ReverseOrder{}, {.threads = 2}).diagram) ==
          expected);
  }
}
