#include "support/reference.hpp"

using namespace dodona;
using namespace dodona::testing;
using star::Extreme;

namespace {

/// A word's score by each extreme, from its unsafe steps; higher is better.
std::map<Extreme, long> scores_of(const std::string& word,
                                  const std::vector<reach::Reading>& variables,
                                  star::PropositionFilter only) {
  std::set<long> steps;
  for (std::size_t i = 0; i < word.size(); ++i) {
    if (word[i] == '1' && (!only || variables[i].proposition == only))
      steps.insert(static_cast<long>(variables[i].step));
  }
  std::map<Extreme, long> scores{{Extreme::longest, std::ssize(steps)},
                                 {Extreme::fewest, -std::ssize(steps)},
                                 {Extreme::longest_contiguous, 0},
                                 {Extreme::most_excursions, 0}};
  long run = 0;
  for (const long step : steps) {
    run = steps.contains(step - 1) ? run + 1 : 1;
    scores[Extreme::longest_contiguous] = std::max(scores[Extreme::longest_contiguous], run);
    scores[Extreme::most_excursions] += run == 1 ? 1 : 0;
    scores.try_emplace(Extreme::earliest, -step);
    scores[Extreme::latest] = step;
  }
  return scores;
}

}  // namespace

TEST_CASE("The extreme words are those that a search through all words finds") {
  for (const std::string name : {"spec-until.yaml", "spec-band.yaml", "spec-no-relapse.yaml",
                                 "hybrid-thermostat.yaml", "linear-periodic.yaml"}) {
    const star::PropositionFilter only =
        GENERATE(star::PropositionFilter{}, star::PropositionFilter{0});
    CAPTURE(name);
    star::Options options;
    options.order = star::parse_order("random");
    const star::Characterization result = characterize_file("tests/data/cases/" + name, options);
    std::map<Extreme, long> best;
    std::map<reach::Step, std::size_t> unsafe_in;
    const WordSet violating = word_set(result.violating);
    for (const std::string& word : violating) {
      for (const auto& [extreme, score] : scores_of(word, result.variables, only))
        best[extreme] = std::max(best.try_emplace(extreme, score).first->second, score);
      for (const reach::Step step : star::unsafe_steps(result, dd::Word(word), only))
        ++unsafe_in[step];
    }
    for (const auto& [extreme, score] : best) {
      const star::Scored found = star::find(result, extreme, only).value();
      CHECK(violating.contains(found.word.str()));
      CHECK(scores_of(found.word.str(), result.variables, only).at(extreme) == score);
      CHECK(static_cast<long>(found.score) == std::abs(score));
    }
    std::vector<reach::Step> always;
    for (const auto& [step, words] : unsafe_in) {
      if (words == violating.size()) always.push_back(step);
    }
    CHECK(star::always_unsafe(result, only) == always);
  }
}

TEST_CASE(
    "On system 1 the longest word is 11111, and the deepest execution reaches 0.687085 at step 4") {
  const star::Characterization result =
      star::load(project_file("tests/data/particle-format-1.json")).result;
  CHECK(dd::count(star::decide(result, "F[0,5] p -> G[6,15] !p").violating) == 4);
  CHECK(star::decide(result, "G[0,10] !p -> F[11,15] !p").verdict() == star::Verdict::holds);
  CHECK(star::find(result, Extreme::longest).value().word.str() == "11111");

  const star::Best deepest = star::deepest(result).value();
  Eigen::VectorXd state = deepest.execution.initial;
  for (Eigen::Index step = 0; step < 4; ++step)
    state = plain_step(*result.model, {}, state, deepest.execution.inputs.row(step));
  CHECK(deepest.where.step == 4);
  CHECK(state(1) == Approx(0.687085).margin(1e-6));
  CHECK(deepest.value == Approx(0.287085).margin(1e-6));
}

TEST_CASE("Depth and radius are those of the geometry, among the violating words only") {
  // x halves at each step, from [0, 10]. p holds at step 0 from 2 on, and at step 1 from 4 on.
  reach::Model model =
      reach::parse_model("{time: discrete, steps: 1, A: 0.5, initial: [0, 10], unsafe: x1 >= 2}");
  CHECK(star::deepest(star::characterize(model)).value().value == Approx(8));
  const star::Best robust = star::most_robust(star::characterize(model)).value();
  CHECK(robust.value == Approx(0.6));
  CHECK(robust.execution.initial(0) == Approx(7));

  // Now it is p's failing at step 1 that violates, and x can be as low as 1 there.
  model.set_specification("p -> G[1,1] p");
  CHECK(star::deepest(star::characterize(model)).value().value == Approx(1).margin(1e-4));
  CHECK(star::most_robust(star::characterize(model)).value().value == Approx(0.2).margin(1e-4));

  model.set_unsafe("1 <= x1 <= 2 | 8.5 <= x1 <= 9");
  CHECK(star::deepest(star::characterize(model)).value().value == Approx(0.5));
  model.set_unsafe("x1 >= 11");
  CHECK(!star::deepest(star::characterize(model)));
}

TEST_CASE("Every corner of the most robust box keeps its word") {
  const star::Characterization result = characterize_file("tests/data/cases/spec-box.yaml");
  const star::Best best = star::most_robust(result).value();
  Dice dice(0);
  for (int corner = 0; corner < 200; ++corner) {
    reach::Execution moved = best.execution;
    const auto nudge = [&](lp::Interval side) {
      return 0.9999 * best.value * side.radius() * (dice.chance(0.5) ? 1 : -1);
    };
    for (std::size_t i = 0; i < 3; ++i)
      moved.initial(static_cast<Eigen::Index>(i)) += nudge(result.model->initial.box[i]);
    for (double& input : moved.inputs.reshaped()) input += nudge(result.model->input_set.box[0]);
    CHECK(word_of(replay(*result.model, moved), result.variables) == best.word.str());
  }
}

TEST_CASE("A portrait's band and outlines are the reachable sets") {
  const star::Portrait portrait = star::portray(characterize_file("examples/particle.yaml"));
  CHECK(portrait.specimens.size() == 10);
  CHECK(portrait.quantities.at(0).band.at(0).low == Approx(-0.8));
  CHECK(portrait.quantities[0].band.at(4).high == Approx(0.687085).margin(1e-6));
  const star::Projection& projection = portrait.projection.value();
  // The initial box is 0.2 by 0.4.
  const star::Polygon& start = projection.sets.at(0).outline;
  double twice_area = 0;
  for (std::size_t i = 0; i < start.size(); ++i) {
    const auto& next = start[(i + 1) % start.size()];
    twice_area += start[i][0] * next[1] - start[i][1] * next[0];
  }
  CHECK(twice_area == Approx(2 * 0.2 * 0.4));
  CHECK(std::ranges::min(projection.zones.at(0).outline, {},
                         [](const auto& vertex) { return vertex[1]; })[1] == Approx(0.4));
}
