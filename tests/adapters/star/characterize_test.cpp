#include <dodona/dd/algebra.hpp>

#include "support/reference.hpp"

using namespace dodona;
using namespace dodona::testing;

namespace {

reach::Predicate random_predicate(Dice& dice, const reach::Model& model) {
  using Kind = reach::Predicate::Kind;
  reach::Predicate first = random_constraint(dice, model);
  if (dice.chance(0.3)) return first;
  const reach::Predicate second = random_constraint(dice, model);
  return {dice.chance(0.5) ? Kind::all : Kind::any, {first, dice.chance(0.5) ? second : !second}};
}

void check_against_brute_force(const reach::Model& model, const star::Options& options) {
  const star::Characterization result = star::characterize(model, options);
  const std::set<Trace> traces = all_traces(model);
  std::vector<reach::Reading> variables;
  for (reach::Step step; step <= model.steps; ++step) {
    for (std::size_t p = 0; p < model.propositions.size(); ++p) {
      if (std::ranges::any_of(traces, [&](const Trace& trace) { return trace[step][p]; }))
        variables.push_back({p, step});
    }
  }
  REQUIRE(result.variables == variables);
  WordSet expected;
  for (const Trace& trace : traces) expected.insert(word_of(trace, variables));
  CHECK(word_set(result.words) == expected);
  check_witnesses(result);
  CHECK(star::verify(result, star::certify(result).value()).sound());
}

star::Characterization characterize_text(const std::string& yaml,
                                         const reach::ReadOptions& options = {}) {
  return star::characterize(reach::parse_model(yaml, "m.yaml", options));
}

}  // namespace

TEST_CASE("Random systems have the words of brute force, with witnesses that replay") {
  for (std::uint64_t seed = 0; seed < 120; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    reach::Model model = random_system(dice);
    model.set_unsafe(random_constraint(dice, model));
    star::Options options{{.backend = seed % 2 == 0 ? lp::Backend::automatic : lp::Backend::clp}};
    options.order = star::parse_order("random", seed);
    options.builder = seed % 4 < 2 ? arrangement::Builder::walk : arrangement::Builder::cover;
    check_against_brute_force(model, options);
  }
}

TEST_CASE("Propositions of several constraints work with every policy and ordering") {
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    reach::Model model = random_system(dice);
    model.steps = 1 + seed % 2;
    model.propositions = {{"p", random_predicate(dice, model)},
                          {"q", random_predicate(dice, model)}};
    model.set_specification("G[0,steps] (p -> q)");
    star::Options options{{.equivalence = static_cast<arrangement::Equivalence>(seed / 2 % 4)}};
    options.order = star::parse_order(
        std::array{"default", "random", "sift", "best", "reverse"}.at(seed % 5), seed);
    check_against_brute_force(model, options);
    check_against_brute_force(model, {{.builder = arrangement::Builder::cover}});
  }
}

TEST_CASE("The witnesses of continuous systems replay under Runge-Kutta") {
  for (const std::string name :
       {"examples/braking.yaml", "examples/settling.yaml", "bench/models/paper/03-rs14.yaml",
        "tests/data/cases/linear-periodic.yaml"}) {
    CAPTURE(name);
    check_witnesses(characterize_file(name));
  }
}

TEST_CASE("An output with feedthrough reads an input at the last step too") {
  const auto result = characterize_text(
      "{time: discrete, steps: 1, A: 1, B: 1, C: 1, D: 1, initial: [0, 0], input_set: [0, 1], "
      "unsafe: y1 >= 1.5}");
  CHECK(result.variables == std::vector<reach::Reading>{{0, reach::Step{1}}});
  CHECK(word_set(result.words) == WordSet{"0", "1"});
  check_witnesses(result);
}

TEST_CASE("The negation lies epsilon half-ranges away, measured on the set and not on its box") {
  // x1 + x2 ranges over [0, 1] on the triangle and [0, 2] on its box.
  const std::string model =
      "{time: discrete, steps: 0, A: [[1, 0], [0, 1]], initial: [0 <= x1 <= 1, 0 <= x2 <= 1, x1 + "
      "x2 <= 1], unsafe: x1 + x2 <= 0.9}";
  CHECK(word_set(characterize_text(model, {.epsilon = 0.19}).words) == WordSet{"0", "1"});
  CHECK(word_set(characterize_text(model, {.epsilon = 0.21}).words) == WordSet{"1"});
}

TEST_CASE("A flat initial set is no reason for doubt, and a threshold that is only touched is") {
  const std::string flat =
      "{time: discrete, steps: 3, A: [[0.9, 0.3], [-0.3, 0.9]], initial: [0 <= x1 <= 1, x1 + x2 == "
      "1], unsafe: x1 >= 0.7}";
  CHECK(characterize_text(flat).borderline == 0);
  check_witnesses(characterize_text(flat));
  const auto touched =
      characterize_text("{time: discrete, steps: 0, A: 1, initial: [0, 1], unsafe: x1 >= 1}");
  CHECK(touched.verdict() == star::Verdict::violated);
  CHECK(touched.borderline > 0);
}

TEST_CASE("A value that decays towards a threshold never reaches it by rounding") {
  CHECK(characterize_text("{time: discrete, steps: 300, A: 0.5, initial: [1, 2], unsafe: x1 <= 0}")
            .verdict() == star::Verdict::holds);
}

TEST_CASE("Steps that cannot be unsafe leave no row and no junction") {
  const auto result = star::characterize(
      reach::read_model(project_file("examples/particle.yaml"), {.steps = 20'000}));
  CHECK(result.graph->junctions.size() < 10);
  CHECK(result.graph->conditions->footprint() < 100);
  CHECK(dd::count(result.words) == 10);
}

TEST_CASE("Nor do they where only the input set's box could be unsafe") {
  // x stays below 2 while u1 + u2 <= 1, and would near 4 on the box.
  const std::string model =
      "{time: discrete, steps: 3000, A: 0.5, B: [[1, 1]], initial: [0, 3], unsafe: x1 >= 2.2,"
      " input_set: [u1 >= 0, u2 >= 0, u1 + u2 <= 1]}";
  const auto result = characterize_text(model);
  CHECK(result.variables.size() == 3);  // 2 + 0.5^t >= 2.2 up to step 2.
  CHECK(result.graph->conditions->footprint() < 100);
  check_witnesses(result);

  const auto brief = characterize_text(model, {.steps = 9});
  star::Certificates certificates = star::certify(brief).value();
  CHECK(star::verify(brief, certificates).sound());
  for (auto& multipliers : certificates.bounds) multipliers.assign(1, -1e6);
  CHECK(!star::verify(brief, certificates).sound());
}

TEST_CASE("Under a node limit each policy keeps real words and finds a violation") {
  const star::Characterization whole = characterize_file("bench/models/stress/particle-30.yaml");
  for (const auto policy : {arrangement::Equivalence::structural,
                            arrangement::Equivalence::lockstep, arrangement::Equivalence::none}) {
    const auto cut = characterize_file("bench/models/stress/particle-30.yaml",
                                       {{.equivalence = policy, .build = {.max_nodes = 40}}});
    CHECK(cut.limit == star::Limit::nodes);
    CHECK(cut.verdict() == star::Verdict::violated);
    CHECK((cut.words - whole.words).empty());
  }
}

TEST_CASE("A stop before the last step gives a violation only if no later step could mend it") {
  reach::Model model = reach::read_model(project_file("examples/particle.yaml"));
  const auto stopped_at_step_5 = [&](const std::string& formula) {
    const std::stop_source stop;
    star::Options options{{.build = {.stop = stop.get_token()}}};
    options.on_step = [&](reach::Step step) {
      if (step == 5) stop.request_stop();
    };
    model.set_specification(formula);
    return star::characterize(model, options);
  };
  CHECK(stopped_at_step_5("G[0,15] !p").horizon == 5);
  CHECK(stopped_at_step_5("G[0,15] !p").verdict() == star::Verdict::violated);
  CHECK(stopped_at_step_5("F[0,15] p").verdict() == star::Verdict::unknown);
  CHECK(stopped_at_step_5("G[0,5] !p | G[6,15] !p").verdict() == star::Verdict::unknown);
}

TEST_CASE("Comparing orders gives the paper's sigma for system 1") {
  star::Options options;
  std::vector<star::OrderTrial> trials;
  for (const std::string order : {"default", "middle-first", "5,1,4,3,2"}) {
    options.order = star::parse_order(order);
    trials.push_back(star::trial_of(characterize_file("examples/particle.yaml", options), order));
  }
  CHECK(star::variation(trials).unreduced == Approx(100.0 * (23 - 21) / 23));
  CHECK(star::variation(trials).reduced == Approx(7.1).margin(0.05));
}
