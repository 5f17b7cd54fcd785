#include <functional>

#include <fmt/format.h>

#include "support/reference.hpp"

using namespace dodona;
using namespace dodona::testing;

namespace {

constexpr std::size_t last_step = 4;

/// A formula as text, and as a direct evaluator that never meets the parser.
struct RandomFormula {
  std::string text;
  std::function<bool(const Trace&, std::size_t)> holds;
  std::size_t ahead = 0;  ///< How many steps past its own it needs.
};

RandomFormula random_formula(Dice& dice, int depth, std::size_t steps_left);

/// Whether g holds s steps away in `direction`, for an s from a to b, and f at each step on the
/// way.
bool reaches(const RandomFormula& f, const RandomFormula& g, const Trace& trace, std::size_t t,
             int direction, std::size_t a, std::size_t b) {
  for (std::size_t s = 0; s <= b && (direction > 0 || s <= t); ++s) {
    const std::size_t at = direction > 0 ? t + s : t - s;
    if (s >= a && g.holds(trace, at)) return true;
    if (s == b || (direction < 0 && at == 0) || !f.holds(trace, at)) break;
  }
  return false;
}

RandomFormula opposite(const RandomFormula& f) {
  return {"!(" + f.text + ")",
          [f](const Trace& trace, std::size_t t) { return !f.holds(trace, t); }, f.ahead};
}

using Bounds = std::pair<std::size_t, std::size_t>;

Bounds random_bounds(Dice& dice, bool bare, std::size_t most) {
  if (bare) return {0, last_step};
  const std::size_t b = dice.below(most + 1);
  return {dice.below(b + 1), b};
}

RandomFormula random_temporal(Dice& dice, int depth, std::size_t steps_left) {
  const char sign = "FGXUWOHYS"[dice.below(9)];
  const auto among = [sign](std::string_view signs) { return signs.find(sign) != signs.npos; };
  if (sign == 'X' && steps_left == 0) return random_formula(dice, depth, 0);
  const bool past = among("OHYS");
  const bool bare = !among("XY") && dice.chance(0.4);
  const auto [a, b] = among("XY") ? Bounds{1, 1} : random_bounds(dice, bare, past ? 6 : steps_left);
  const std::size_t own = past || bare ? 0 : b;
  const RandomFormula truth{"", [](const Trace&, std::size_t) { return true; }};
  const RandomFormula f = among("UWS") ? random_formula(dice, depth - 1, steps_left - own) : truth;
  const RandomFormula g = random_formula(dice, depth - 1, steps_left - own);

  const std::size_t left =
      b == 0 && sign != 'W' ? 0 : own + f.ahead - (sign == 'U' && !bare ? 1 : 0);
  const std::size_t ahead = std::max(left, past ? g.ahead - std::min(g.ahead, a) : own + g.ahead);
  const std::string interval = bare || among("XY") ? "" : fmt::format("[{},{}]", a, b);
  return {
      fmt::format("{}{}{} ({})", f.text.empty() ? "" : "(" + f.text + ") ", sign, interval, g.text),
      [=, a = a, b = b, dual = among("GH")](const Trace& trace, std::size_t t) {
        const std::size_t far = bare && !past ? last_step - ahead - t : b;
        const bool found = reaches(f, dual ? opposite(g) : g, trace, t, past ? -1 : 1, a, far);
        if (sign != 'W') return found != dual;
        return found || !reaches(truth, opposite(f), trace, t, 1, 0, far);
      },
      ahead};
}

RandomFormula random_formula(Dice& dice, int depth, std::size_t steps_left) {
  if (depth == 0) {
    const std::size_t p = dice.below(2);
    return {p == 0 ? "p" : "q", [p](const Trace& trace, std::size_t t) { return trace.at(t)[p]; }};
  }
  if (dice.chance(0.7)) return random_temporal(dice, depth, steps_left);
  const std::size_t kind = dice.below(4);
  const RandomFormula f = random_formula(dice, depth - 1, steps_left);
  if (kind == 3) return opposite(f);
  const RandomFormula g = random_formula(dice, depth - 1, steps_left);
  return {fmt::format("({}) {} ({})", f.text, std::array{"&", "|", "->"}.at(kind), g.text),
          [=](const Trace& trace, std::size_t t) {
            const bool x = f.holds(trace, t);
            const bool y = g.holds(trace, t);
            return std::array{x && y, x || y, !x || y}.at(kind);
          },
          std::max(f.ahead, g.ahead)};
}

}  // namespace

TEST_CASE("Random formulas are violated by the words that a direct evaluator names") {
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    Dice dice(seed);
    reach::Model model = random_system(dice);
    model.steps = last_step;
    model.propositions = {{"p", random_constraint(dice, model)},
                          {"q", random_constraint(dice, model)}};
    model.set_specification("G[0,4] (p | q)");
    star::Options options;
    options.order = star::parse_order("random", seed);
    const star::Characterization all = star::characterize(model, options);

    for (int round = 0; round < 24; ++round) {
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
      CHECK(star::windowed(own, {star::WindowChoice::Kind::runs}).verdict() == own.verdict());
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
