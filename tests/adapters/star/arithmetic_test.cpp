#include <cmath>

#include <fmt/format.h>

#include "support/exact_automaton.hpp"
#include "support/reference.hpp"

using namespace dodona;
using namespace dodona::testing;

namespace {

using ExactRow = std::array<Exact, 3>;

/// digits * 10^exponent
struct Decimal {
  long digits = 0;
  int exponent = 0;

  [[nodiscard]] std::string text() const { return fmt::format("{}e{}", digits, exponent); }
  [[nodiscard]] Exact exact() const {
    Exact value = digits;
    for (int i = 0; i < std::abs(exponent); ++i) value = exponent > 0 ? value * 10 : value / 10;
    return value;
  }
};

/// A = D^-1 S^-1 T S D, with T triangular, S a shear and D a change of units. The constraint is a
/// left eigenvector of the one stable mode, so it cancels the two that grow.
struct NastySystem {
  explicit NastySystem(Dice& dice) : steps(5 + dice.below(40)) {
    const auto within = [&](long most) {
      return static_cast<long>(dice.below(static_cast<std::size_t>(2 * most + 1))) - most;
    };
    using Whole = Eigen::Matrix<long, 3, 3>;
    const Whole tenths{
        {within(9), 0, 0}, {within(500), 15 + within(5), 0}, {within(50), within(500), within(25)}};
    const long p = within(3);
    const long q = within(3);
    const Whole shear{{1, p, q}, {0, 1, 0}, {0, 0, 1}};
    const Whole undo{{1, -p, -q}, {0, 1, 0}, {0, 0, 1}};
    const Whole mixed = undo * tenths * shear;
    const std::array units{static_cast<int>(within(9)), static_cast<int>(within(9)),
                           static_cast<int>(within(9))};
    const long offset = dice.chance(0.3) ? 1'000'000 : 0;
    for (std::size_t i = 0; i < 3; ++i) {
      for (std::size_t j = 0; j < 3; ++j)
        a[i][j] = {mixed(static_cast<int>(i), static_cast<int>(j)), units[j] - units[i] - 1};
      normal[i] = {shear(0, static_cast<int>(i)), units[i]};
      low[i] = {offset + within(9), -units[i] - 1};
      high[i] = {low[i].digits + 1 + static_cast<long>(dice.below(9)), low[i].exponent};
    }
  }

  /// The constraint's coefficients for the initial state at the last step.
  [[nodiscard]] ExactRow last_row() const {
    ExactRow row{normal[0].exact(), normal[1].exact(), normal[2].exact()};
    for (std::size_t step = 0; step < steps; ++step) {
      ExactRow next{};
      for (std::size_t i = 0; i < 3; ++i) {
        for (std::size_t j = 0; j < 3; ++j) next[j] += row[i] * a[i][j].exact();
      }
      row = next;
    }
    return row;
  }

  [[nodiscard]] reach::Model model(const std::string& threshold, bool hybrid) const {
    std::string yaml = fmt::format("time: discrete\nsteps: {}\nA:\n", steps);
    for (const auto& row : a)
      yaml += fmt::format("- [{}, {}, {}]\n", row[0].text(), row[1].text(), row[2].text());
    yaml += "initial:\n";
    for (std::size_t i = 0; i < 3; ++i)
      yaml += fmt::format("- [{}, {}]\n", low[i].text(), high[i].text());
    if (hybrid) yaml += "transitions: [{from: main, to: main, guard: 'false'}]\n";
    return reach::parse_model(
        yaml +
        fmt::format("propositions: {{p: {}*x1 + {}*x2 + {}*x3 >= {}}}\nspec: G[steps,steps] !p\n",
                    normal[0].text(), normal[1].text(), normal[2].text(), threshold));
  }

  std::size_t steps;
  std::array<std::array<Decimal, 3>, 3> a{};
  std::array<Decimal, 3> normal{};
  std::array<Decimal, 3> low{};
  std::array<Decimal, 3> high{};
};

lp::Form last_form(const reach::Model& model, reach::Derivation derivation) {
  lp::Form last;
  reach::SolverJudge judge;
  const reach::Expression quantity = model.propositions[0].predicate.expression.times(-1);
  reach::unfold(model, judge,
                {.observe = [&](const reach::Snapshot& set) { last = set.form(quantity); },
                 .derivation = derivation});
  return last;
}

star::Characterization result_of(const std::string& yaml) {
  return star::characterize(reach::parse_model(yaml));
}

/// `entries` in a system of `size` states, of which the rest are idle.
std::string padded(std::size_t size, const std::string& entries, const std::string& rest) {
  return fmt::format("time: continuous\nA: {{rows: {0}, columns: {0}, entries: [{1}]}}\n{2}", size,
                     entries, rest);
}

}  // namespace

TEST_CASE(
    "Rows and verdicts of unstable, non-normal, badly scaled systems are those of exact "
    "arithmetic") {
  Dice dice(11);
  std::size_t settled = 0;
  constexpr std::size_t trials = 120;
  for (std::size_t trial = 0; trial < trials; ++trial) {
    const NastySystem system(dice);
    const ExactRow row = system.last_row();
    Exact center = 0;
    Exact radius = 0;
    for (std::size_t i = 0; i < 3; ++i) {
      center += row[i] * (system.low[i].exact() + system.high[i].exact()) / 2;
      radius += abs(row[i]) * (system.high[i].exact() - system.low[i].exact()) / 2;
    }
    const int place = static_cast<int>(dice.below(3)) - 1;  // Below the range, in it, or above it.
    const double threshold =
        radius == 0 ? place : static_cast<double>(center + radius * (4 * place + 1) / 2);
    const reach::Model model = system.model(fmt::format("{:.11e}", threshold), trial % 2 == 1);
    CAPTURE(trial, reach::write_model(model));

    for (const auto derivation : {reach::Derivation::builder, reach::Derivation::second_opinion}) {
      const lp::Form form = last_form(model, derivation);
      const double given = model.propositions[0].predicate.expression.constant;
      double error = std::abs(form.constant - static_cast<double>(center - Exact(given)));
      error += std::abs(form.range().radius - static_cast<double>(radius));
      CHECK(error <= form.rounding + 1e-15 * (std::abs(given) + static_cast<double>(radius)));
    }
    const star::Characterization result = star::characterize(model);
    if (result.unsettled > 0) {
      CHECK(result.verdict() != star::Verdict::holds);
      CHECK_SAYS(result.warnings.at(0), fmt::format("at step {}", system.steps));
      continue;
    }
    ++settled;
    CHECK(result.verdict() == (place > 0 ? star::Verdict::holds : star::Verdict::violated));
    CHECK(dd::count(result.words) == (place == 0 && radius != 0 ? 2 : 1));
    CHECK(star::verify(result, star::certify(result).value()).sound());
  }
  CHECK(settled > trials / 8);
  CHECK(settled < trials);
}

TEST_CASE("A model gives the same result with 499 states and with 500") {
  const std::size_t size = GENERATE(499U, 500U);
  // y = 3 x1 - x2 obeys y' = -3y, while x1 grows like e^3t.
  const auto pendulum =
      result_of(padded(size, "[1, 2, 1], [2, 1, 9]",
                       "dt: 0.1\nsteps: 150\ninitial: {x1: [0.1, 0.2], x2: [0, 0.1], others: 0}\n"
                       "propositions: {p: 3*x1 - x2 <= 0.5}\nspec: G[150,150] !p"));
  CHECK(word_set(pendulum.violating) == WordSet{"1"});
  CHECK(pendulum.borderline == 0);
  // x1 follows x2 = e^-t at once, and e^-0.7 is just below a half.
  const auto stiff =
      result_of(padded(size, "[1, 1, -1e13], [1, 2, 1e13], [2, 2, -1]",
                       "dt: 0.1\nsteps: 8\ninitial: {x1: 1, x2: 1, others: 0}\nunsafe: x1 <= 0.5"));
  CHECK(stiff.variables.size() == 2);
  CHECK(stiff.label(dd::Variable{0}) == "p@7");
}

TEST_CASE("A rate that underflows beside a vast one is a doubt, and never a reason to hold") {
  const auto diagonal = [](const char* first, const char* second, const char* dt) {
    return result_of(
        fmt::format("{{time: continuous, dt: {}, steps: 3, A: [[{}, 0], [0, {}]], "
                    "initial: [[1, 1], [1, 1]], unsafe: x2 >= 5}}",
                    dt, first, second));
  };
  // x2 is e^k at step k.
  CHECK(diagonal("-1e300", "1", "1").verdict() == star::Verdict::violated);
  CHECK(diagonal("-1e300", "1e-30", "1e30").verdict() == star::Verdict::unknown);
  CHECK(diagonal("-1e150", "1e-160", "1e160").verdict() == star::Verdict::unknown);
  // Now it stands still, and then it overflows.
  CHECK(diagonal("-1", "1e-320", "1").verdict() == star::Verdict::holds);
  CHECK_SAYS(error_of([&] { diagonal("1", "1e200", "1e200"); }), "overflow at step 1");
}

TEST_CASE("Numbers that are equal as they were meant are equal") {
  for (const std::string dt : {"0.1", "1/3", "0.007"}) {
    const auto result =
        result_of(fmt::format("time: continuous\ndt: {0}\nsteps: 400\nA: [[0]]\nc: "
                              "[1]\ninitial: [0]\nunsafe: x1 == 300*{0}",
                              dt));
    REQUIRE(result.variables.size() == 1);
    CHECK(result.label(dd::Variable{0}) == "p@300");
    CHECK(result.borderline == 0);
  }
}

TEST_CASE(
    "A continuous model that holds says how close it comes, and whether it may cross unseen") {
  const std::string sine =
      "time: continuous\ndt: 0.7\nsteps: 4\nA: [[0, 1], [-1, 0]]\ninitial: [0, [0.999, 1]]\n";
  const auto near = result_of(sine + "unsafe: x1 >= 0.99");
  REQUIRE(near.approaches.size() == 1);
  CHECK(near.approaches[0].where.step == 2);
  CHECK(near.approaches[0].distance == Approx(0.99 - std::sin(1.4)));
  CHECK_SAYS(near.warnings.at(0), "between steps 2 and 3");
  CHECK(result_of(sine + "unsafe: x1 >= 1.1").warnings.empty());
  CHECK_SAYS(result_of(sine + "unsafe: 0.1 <= x1 <= 0.3").warnings.at(0), "between steps 0 and 1");
  const auto kept = result_of(sine + "propositions: {ok: x2 >= -2}\nspec: G[0,4] ok");
  CHECK(kept.approaches.at(0).distance == Approx(2 + std::cos(2.8)));
}
