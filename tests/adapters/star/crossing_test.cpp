#include <cmath>

#include <fmt/format.h>

#include <dodona/dd/algebra.hpp>

#include "support/reference.hpp"

using namespace dodona;
using namespace dodona::testing;

namespace {

reach::Model ball(double dt, const std::string& unsafe, const std::string& jumps = "crossing") {
  return reach::parse_model(fmt::format(R"(
    time: continuous
    dt: {}
    steps: {}
    jumps: {}
    states: [x, v]
    modes: {{air: {{A: [[0, 1], [0, 0]], c: [0, -10], invariant: x >= 0}}}}
    transitions: [{{from: air, to: air, guard: x <= 0 & v < 0, reset: {{v: -0.5*v}}}}]
    initial: {{x: [4.9, 5], v: 0}}
    unsafe: {})",
                                        dt, static_cast<int>(1.9 / dt), jumps, unsafe));
}

reach::Model thermostat(std::size_t steps, const std::string& unsafe) {
  return reach::parse_model(fmt::format(R"(
    time: continuous
    dt: 0.01
    steps: {}
    jumps: crossing
    states: [x]
    modes: {{cool: {{A: [[-1]], invariant: x >= 1}}, heat: {{A: [[-1]], c: [4], invariant: x <= 3.1}}}}
    transitions: [{{from: cool, to: heat, guard: x <= 1.5}}, {{from: heat, to: cool, guard: x >= 3}}]
    initial_mode: cool
    initial: [2]
    {})",
                                        steps, unsafe));
}

reach::Truth truth_in(const reach::Model& model, const reach::Trajectory& run, reach::Reading at) {
  if (at.step >= run.states.size()) return {after_blocking(model)[at.proposition]};
  return reach::Simulator(model).truth(model.propositions[at.proposition].predicate, run, at.step);
}

void check_by_simulation_and_verify(const star::Characterization& result) {
  const reach::Simulator simulator(*result.model);
  star::Witnesses witness(result);
  for (const dd::Word& word : dd::words(result.words)) {
    const reach::Trajectory run = simulator.run(witness(word));
    REQUIRE(run.fault.value_or("none") == "none");
    for (dd::Variable variable; variable < word.size(); ++variable)
      CHECK(truth_in(*result.model, run, result.variables[variable]).could_be(word[variable]));
  }
  const star::SavedResult saved =
      star::parse_result(star::write_result(result, star::certify(result)), "saved");
  CHECK(star::verify(saved.result, saved.certificates.value()).sound());
}

}  // namespace

TEST_CASE("Under crossing, a bounce tends to its closed form as dt shrinks") {
  // From 5 m it lands after 1 s at 10 m/s, and rises again to a quarter of that height.
  for (const double dt : {0.07, 0.007, 0.0007}) {
    reach::Model model = ball(dt, "x >= 3");
    model.set_specification(fmt::format("G[{},steps] !p", static_cast<int>(1.1 / dt)));
    const star::Approach top = star::characterize(model).approaches.at(0);
    CHECK(3 - top.distance == Approx(1.25).margin(3 * dt));
    CHECK(static_cast<double>(top.where.step) * dt == Approx(1.5).margin(2 * dt));
  }
}

TEST_CASE("Executions that sampling loses are reported, and crossing keeps them") {
  const auto sampled = star::characterize(ball(0.07, "v >= 1", "sampled"));
  CHECK(sampled.verdict() == star::Verdict::holds);
  CHECK_SAYS(sampled.warnings.at(0), "overshoot x >= 0 and are lost");
  const auto crossing = star::characterize(ball(0.07, "v >= 1"));
  CHECK(crossing.verdict() == star::Verdict::violated);
  CHECK(crossing.warnings.empty());
  check_by_simulation_and_verify(crossing);
}

TEST_CASE("An equality guard is met between samples, and a band that is stepped over is reported") {
  const auto with_guard = [](const std::string& guard) {
    return star::characterize(
        reach::parse_model("{time: continuous, dt: 0.3, steps: 6, jumps: crossing, A: [[0]], "
                           "modes: {a: {c: [1]}, b: {}}, initial_mode: a,"
                           " initial: [[0, 0.05]], unsafe: mode == b & x1 == 1, transitions: "
                           "[{from: a, to: b, guard: " +
                           guard + "}]}"));
  };
  const auto met = with_guard("x1 == 1");
  CHECK(word_set(met.words) == WordSet{"000", "111"});
  check_by_simulation_and_verify(met);
  CHECK_SAYS(with_guard("1 <= x1 <= 1.1").warnings.at(0), "step right over");
}

TEST_CASE(
    "Random automata under crossing: completed runs land in the diagram, and results verify") {
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    reach::Model model = random_automaton(dice);
    model.jumps = reach::Jumps::crossing;
    model.modes.back().terminal = dice.chance(0.3);
    const star::Characterization result = star::characterize(model);
    check_by_simulation_and_verify(result);

    const reach::Simulator simulator(model);
    const reach::Basis basis(model);
    for (int trial = 0; trial < 20 && !model.modes[0].terminal; ++trial) {
      lp::Point point(basis.input_column(reach::Step{model.steps + 1}) + 1);
      for (double& value : point) value = dice.between(-1, 1);
      reach::Execution execution = basis.execution(point);
      simulator.complete(execution, reach::Step{0});
      const reach::Trajectory run = simulator.run(execution);
      if (run.fault) continue;  // The point lies outside a cut.
      dd::Word word(result.variables.size());
      for (dd::Variable variable; variable < word.size(); ++variable)
        word.set(variable, truth_in(model, run, result.variables[variable]).value);
      CHECK(result.words.contains(word));
    }
  }
}

TEST_CASE("A thermostat that stays far from its threshold is safe without its paths") {
  const auto result = star::characterize(thermostat(5000, "unsafe: x >= 5"));
  CHECK(result.verdict() == star::Verdict::holds);
  CHECK(result.graph->junctions.size() < 1000);
  CHECK(result.approaches.at(0).distance == Approx(1.9).margin(0.02));
  check_by_simulation_and_verify(result);
}

TEST_CASE("Hulls change no variable") {
  std::size_t pruned = 0;
  for (std::uint64_t seed = 0; seed < 80; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    reach::Model model = random_automaton(dice);
    model.jumps = seed % 2 == 0 ? reach::Jumps::crossing : reach::Jumps::sampled;
    for (reach::Mode& mode : model.modes) mode.dynamics.a *= 0.6;
    model.transitions.push_back(
        {{}, {}, {}, {{0, random_constraint(dice, model).expression.times(0.3)}}});
    // Under crossing a step may hold two jumps, so unfolding in full grows far faster.
    model.steps = model.jumps == reach::Jumps::crossing ? 4 : 5;
    model.transitions.push_back(
        {{}, {}, {}, {{0, random_constraint(dice, model).expression.times(0.2)}}});
    model.set_unsafe(random_constraint(dice, model));
    reach::SolverJudge with;
    reach::SolverJudge without;
    const reach::ReachGraph quick = reach::unfold(model, with, {.shortcuts = true});
    if (!quick.unlisted) continue;
    ++pruned;
    CHECK(quick.variables == reach::unfold(model, without).variables);
  }
  CHECK(pruned > 10);
}

TEST_CASE("Hulls into a mode that may be entered at any step stay within the true distance") {
  // A point spirals inwards until it lets go, and then drifts along a line past the origin.
  const auto drifting = [](double half_side) {
    return reach::parse_model(fmt::format(
        "{{time: continuous, dt: 0.1, steps: 150, states: [x, y, u, v, t], c: [0, 0, 0, 0, 1],"
        " initial: {{x: [9, 10], v: [5, 5.5], others: 0}}, initial_mode: held, modes: {{"
        "  held: {{invariant: t <= 8.05, A: [[0,0,1,0,0], [0,0,0,1,0], [-1,0,-0.6,0,0], "
        "[0,-1,0,-0.6,0], [0,0,0,0,0]]}},"
        "  free: {{A: [[0,0,1,0,0], [0,0,0,1,0], [0,0,0,0,0], [0,0,0,0,0], [0,0,0,0,0]]}}}},"
        " transitions: [{{from: held, to: free}}], unsafe: mode == free & abs(x) <= {0} & abs(y) "
        "<= {0}}}",
        half_side));
  };
  const reach::Model model = drifting(0.05);
  double nearest = HUGE_VAL;
  for (const double x : {9.0, 10.0}) {
    for (const double v : {5.0, 5.5}) {
      Eigen::VectorXd held{{x, 0, 0, v, 0}};
      for (int step = 1; step <= 81; ++step) {
        held = plain_step(model, reach::ModeId{0}, held, {});
        for (int later = 0; step + later <= 150; ++later)
          nearest = std::min(
              nearest, (held.head(2) + 0.1 * later * held.segment(2, 2)).lpNorm<Eigen::Infinity>());
      }
    }
  }
  star::Characterization result = star::characterize(model);
  REQUIRE(result.verdict() == star::Verdict::holds);
  REQUIRE(result.graph->unlisted);
  CHECK(result.approaches.at(0).distance <= nearest - 0.05 + 1e-6);
  CHECK(result.approaches.at(0).distance > 0.7 * (nearest - 0.05));
  CHECK(star::verify(result, star::certify(result).value()).sound());
  CHECK(star::characterize(drifting(1.001 * nearest)).verdict() == star::Verdict::violated);
}

TEST_CASE("An initial set that is a segment takes one column") {
  const auto result = star::characterize(reach::parse_model(
      "{time: discrete, steps: 1, A: [[1, 0, 0], [0, 1, 0], [0, 0, 1]], transitions: [{from: main, "
      "to: main, guard: x1 >= 9}],"
      " initial: [0 <= x1 <= 1, x2 == 2*x1 + 1, x3 == x2 - x1], unsafe: x3 >= 1.5}"));
  CHECK(result.graph->basis.initial().columns() == 1);
  CHECK(word_set(result.words) == WordSet{"00", "11"});
  CHECK(star::deepest(result)->value == Approx(0.5).margin(1e-6));
  check_by_simulation_and_verify(result);
}
