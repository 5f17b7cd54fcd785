#include <dodona/dd/algebra.hpp>

#include "support/reference.hpp"

using namespace dodona;
using namespace dodona::testing;

namespace {

star::Characterization characterize_automaton(const std::string& yaml) {
  return star::characterize(reach::parse_model(yaml));
}

}  // namespace

TEST_CASE("Random automata: simulations land in the diagram, and witnesses replay") {
  for (std::uint64_t seed = 0; seed < 160; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    reach::Model model = random_automaton(dice);
    if (seed >= 100) {
      vary_sets(dice, model);
      for (reach::Transition& transition : model.transitions) transition.urgent = dice.chance(0.5);
    }
    star::Options options{{.equivalence = static_cast<arrangement::Equivalence>(seed % 4)}};
    options.order = star::parse_order("random", seed);
    const star::Characterization result = star::characterize(model, options);
    for (int run = 0; run < 40; ++run) {
      const Trace trace = random_trace(model, dice);
      const std::string word = word_of(trace, result.variables);
      CHECK(result.words.contains(dd::Word(word)));
      for (reach::Step step; step <= model.steps; ++step) {
        CHECK((!trace[step][0] ||
               std::ranges::count(result.variables, reach::Reading{0, step}) == 1));
      }
    }
    check_witnesses(result);
    CHECK(word_set(star::characterize(model, {{.builder = arrangement::Builder::cover}}).words) ==
          word_set(result.words));

    dd::Diagram all = dd::Diagram::none(result.words.order());
    for (const star::PathWords& path : star::paths(result).paths) all = all | path.words;
    CHECK(all == result.words);
    const star::SavedResult saved =
        star::parse_result(star::write_result(result, star::certify(result)), "saved");
    CHECK(star::verify(saved.result, saved.certificates.value()).sound());
    if (const auto best = star::most_robust(result))
      CHECK(word_of(replay(model, best->execution), result.variables) == best->word.str());
  }
}

TEST_CASE("The thermostat has 38 paths that reach the last step, and the ball 8") {
  const auto finishing = [](const std::string& name) {
    const star::PathList list = star::paths(characterize_file("tests/data/cases/" + name));
    return std::ranges::count_if(
        list.paths, [](const star::PathWords& one) { return !one.path.blocked_after; });
  };
  CHECK(finishing("hybrid-thermostat.yaml") == 38);
  CHECK(finishing("hybrid-ball.yaml") == 8);
}

TEST_CASE("An execution that violates and then blocks is reported, with zeros after its end") {
  // From x in [0, 2], one unit a step, within x <= 3.5.
  const auto result = characterize_automaton(
      "{time: discrete, steps: 6, modes: {up: {A: 1, c: 1, invariant: x1 <= 3.5}}, initial: [0, "
      "2], unsafe: x1 >= 2.2}");
  CHECK(word_set(result.words) == WordSet{"001", "011", "010", "110", "100"});
  CHECK_SAYS(result.warnings.at(0), "every execution blocks by step 3 of 6");
  check_witnesses(result);
}

TEST_CASE("Paths that reach the same set share their future") {
  const std::string twins =
      "time: discrete\nsteps: 80\nA: [[0.72, -0.52], [0.79, 0.7]]\ninitial: [[-0.1, 0.1], [-0.8, "
      "-0.4]]\n"
      "modes: {a: {}, b: {}}\ninitial_mode: a\n";
  const std::string switching =
      "transitions: [{from: a, to: b, guard: x1 >= -0.2}, {from: b, to: a}]\n";
  const auto many_paths = characterize_automaton(twins + switching + "unsafe: x2 >= 0.4");
  CHECK(many_paths.words == characterize_automaton(twins + "unsafe: x2 >= 0.4").words);
  CHECK(star::verify(many_paths, star::certify(many_paths).value()).sound());
  CHECK(star::deepest(many_paths).value().proved);
  CHECK(!star::paths(many_paths, 100).complete);

  // Each of the 2^80 paths has its own word.
  const auto many_words = characterize_automaton(
      twins + "transitions: [{from: a, to: b}, {from: b, to: a}]\nunsafe: mode == b");
  CHECK(dd::count(many_words.words) == dd::Count(1) << 80);
}

TEST_CASE("A reset to a point makes the future independent of the past") {
  const auto result = characterize_automaton(
      "{time: discrete, steps: 60, modes: {m: {A: 1, B: 1, invariant: x1 <= 2.5}}, initial: [0, "
      "0], input_set: [0.9, 1.3],"
      " transitions: [{from: m, to: m, guard: x1 >= 2, reset: {x1: 0}}], unsafe: x1 >= 2.2}");
  CHECK(result.complete());
  CHECK(dd::count(result.words) > 1'000'000);
  CHECK(result.graph->junctions.size() < 1000);
}

TEST_CASE("A clock meets its bound exactly, however many steps it took") {
  const std::string clock =
      "{time: continuous, dt: 0.001, steps: 20002, initial: [0, 0], unsafe: x1 == 20, modes: {m: "
      "{A: 0, c: 1, invariant: x1 <= 20}}";
  for (const std::string rest : {"}", ", transitions: [{from: m, to: m, guard: x1 <= -1}]}"}) {
    const auto result = characterize_automaton(clock + rest);
    CHECK(result.variables == std::vector<reach::Reading>{{0, reach::Step{20'000}}});
    CHECK(result.graph->last_reached == 20'000);
  }
}

TEST_CASE("An equality guard that sampling can step over draws a warning") {
  const auto result = characterize_automaton(
      "{time: continuous, dt: 0.3, steps: 5, A: 0, modes: {a: {c: 1}, b: {}}, initial_mode: a, "
      "initial: [0, 0],"
      " transitions: [{from: a, to: b, guard: x1 == 1}], unsafe: mode == b}");
  CHECK(result.verdict() == star::Verdict::holds);
  CHECK_SAYS(result.warnings.at(0), "x1 == 1 from a to b is an equality");
}
