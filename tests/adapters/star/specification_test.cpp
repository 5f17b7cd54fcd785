#include <functional>

#include <fmt/core.h>

#include "support/reference.hpp"

using namespace dodona;
using namespace dodona::testing;

namespace {

/// A formula as text, and as a direct evaluator that never meets the parser.
struct RandomFormula {
  std::string text;
  std::function<bool(const Trace&, std::size_t)> holds;
};

RandomFormula random_formula(Dice& dice, int depth, std::size_t steps_left) {
  const std::size_t kind = depth == 0 ? 0 : 1 + dice.below(8);
  if (kind == 0) {
    const std::size_t p = dice.below(2);
    return {p == 0 ? "p" : "q", [p](const Trace& trace, std::size_t t) { return trace[t][p]; }};
  }
  const std::size_t b = kind >= 5 ? dice.below(steps_left + 1) : 0;
  const std::size_t a = dice.below(b + 1);
  const RandomFormula f = random_formula(dice, depth - 1, steps_left - b);
  const RandomFormula g = random_formula(dice, depth - 1, steps_left - b);
  const std::array shapes{"!({0})",
                          "({0}) & ({1})",
                          "({0}) | ({1})",
                          "({0}) -> ({1})",
                          "F[{2},{3}] ({1})",
                          "G[{2},{3}] ({1})",
                          "({0}) U[{2},{3}] ({1})",
                          "({0}) U[{2},{3}] true & !false"};
  return {fmt::format(fmt::runtime(shapes.at(kind - 1)), f.text, g.text, a, b),
          [=](const Trace& trace, std::size_t t) {
            if (kind <= 4) {
              const bool x = f.holds(trace, t);
              const bool y = g.holds(trace, t);
              return std::array{!x, x && y, x || y, !x || y}.at(kind - 1);
            }
            for (std::size_t s = 0; s <= b; ++s) {
              if (s >= a && (kind == 8 || g.holds(trace, t + s) == (kind != 6))) return kind != 6;
              if (kind >= 7 && !f.holds(trace, t + s)) return false;
            }
            return kind == 6;
          }};
}

}  // namespace

TEST_CASE("Random formulas are violated by the words that a direct evaluator names") {
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    Dice dice(seed);
    reach::Model model = random_system(dice);
    model.steps = 4;
    model.propositions = {{"p", random_constraint(dice, model)},
                          {"q", random_constraint(dice, model)}};
    model.set_specification("G[0,4] (p | q)");
    star::Options options;
    options.order = star::parse_order("random", seed);
    const star::Characterization all = star::characterize(model, options);

    for (int round = 0; round < 12; ++round) {
      const RandomFormula formula = random_formula(dice, 1 + round % 3, model.steps);
      CAPTURE(seed, formula.text);
      WordSet expected;
      for (const dd::Word& word : dd::words(all.words)) {
        Trace trace(model.steps + 1, std::vector<bool>(2));
        for (dd::Variable v; v < word.size(); ++v)
          trace[all.variables[v].step][all.variables[v].proposition] = word[v];
        if (!formula.holds(trace, 0)) expected.insert(word.str());
      }
      CHECK(word_set(star::decide(all, formula.text).violating) == expected);

      // Characterized afresh it has only the variables that it reads, and those are enough.
      model.set_specification(formula.text);
      const star::Characterization own = star::characterize(model);
      const Trace simulated = random_trace(model, dice);
      const dd::Word word(word_of(simulated, own.variables));
      CHECK(own.words.contains(word));
      CHECK(own.violating.contains(word) == !formula.holds(simulated, 0));
    }
  }
}

TEST_CASE("A formula that reads what a result does not cover is refused plainly") {
  const star::Characterization window = characterize_file("tests/data/cases/spec-window.yaml");
  CHECK_SAYS(error_of([&] { star::decide(window, "G[4,13] !p"); }), "reads p at step 13");
  CHECK_SAYS(error_of([&] { star::decide(window, "G[4,12] !q"); }),
             "The result does not cover that");
  CHECK_SAYS(error_of([&] { star::decide(window, "G[4,99] !p"); }),
             "The result does not cover that");
}

TEST_CASE("A formula over 100,000 variables compiles") {
  const auto result = star::characterize(
      reach::parse_model("{time: discrete, steps: 99999, A: 1, initial: [1, 2], unsafe: x1 >= 0}"));
  CHECK(result.violating.node_count() == 100'002);
}
