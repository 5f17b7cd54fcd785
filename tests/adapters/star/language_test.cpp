#include <fmt/format.h>

#include <dodona/dd/algebra.hpp>

#include "support/reference.hpp"

using namespace dodona;
using namespace dodona::testing;

namespace {

reach::Model spring_with(const std::string& keys, const reach::ReadOptions& options = {}) {
  return reach::parse_model(
      "time: continuous\ndt: 0.25\nhorizon: 5\nparameters: {k: 4, T: k/2}\nstates: [x, s]\n"
      "A: [[0, 1], [-k, -0.4]]\nB: [0, 1]\ninitial: {x: [-1.1, -0.7], s: 0}\n" +
          keys,
      "m.yaml", options);
}

reach::Model spring_asked(const std::string& formula) {
  return spring_with("input_set: [-0.3, 0.3]\npropositions: {X: x >= 0.1*k}", {.spec = formula});
}

std::string steps_read_by(const std::string& formula) {
  const reach::Model model = spring_asked(formula);
  std::string text;
  for (std::size_t p = 0; const auto& ranges : reach::steps_read(model.specification.formula,
                                                                 model.propositions.size())) {
    for (const auto [first, last] : ranges) {
      text += fmt::format("[{}]{}-{}", model.propositions[p].name, std::size_t{first},
                          std::size_t{last});
    }
    ++p;
  }
  return text;
}

std::set<std::string> spelt_out(const star::Characterization& result, const dd::Diagram& words) {
  std::set<std::string> found;
  for (const dd::Word& word : dd::words(words)) {
    std::string labels;
    for (dd::Variable i; i < word.size(); ++i) labels += word[i] ? result.label(i) : "";
    found.insert(labels);
  }
  return found;
}

}  // namespace

TEST_CASE("An interval has the samples whose times lie in it") {
  CHECK(steps_read_by("G[0,1.6s] X") == "[X]0-6");
  CHECK(steps_read_by("F[260ms, T s] X") == "[X]2-8");
  CHECK(steps_read_by("G[steps/3, steps - 1s - 1] X") == "[X]7-15");
  CHECK(steps_read_by("G next next X") == "[X]2-20");
  CHECK_SAYS(error_of([] { spring_asked("G[0.3s,0.4s] X"); }), "no sample lies in this interval");
  CHECK_SAYS(error_of([] { spring_asked("G[0,1.5] X"); }), "or a time such as 1.5s");
  CHECK_SAYS(error_of([] { spring_asked("G[0,2sx] X"); }), "column 6: unknown name 'sx'");
}

TEST_CASE("Equal comparisons are one proposition, and a declared name is no operator") {
  CHECK(steps_read_by("0.4 <= x & Y X & next x < k/10") == "[X]0-1");
  CHECK(steps_read_by("x <= 1 U[0,2] (x + s)/2 >= 1 U[0,1] abs(s) <= 2") ==
        "[x <= 1]0-1[0.5*x + 0.5*s >= 1]0-2[s <= 2 & s >= -2]0-3");
  CHECK(steps_read_by("s >= 1 S x <= 2s") == "[x - 2*s <= 0]0-0");
  CHECK_SAYS(error_of([] { spring_asked("G x"); }), "'x' is a quantity; compare it");
  CHECK_SAYS(error_of([] { spring_asked("G xx <= 1"); }), "did you mean 'x'?");

  const star::Characterization result = star::characterize(spring_asked("G (s >= 0 -> !X)"));
  const auto saved = star::parse_result(star::write_result(result), "saved").result;
  CHECK(star::decide(saved, "G !(x >= k/10)").violating == star::decide(result, "G !X").violating);
  CHECK_SAYS(error_of([&] { star::decide(saved, "G x >= 1"); }), "none of the propositions");
}

TEST_CASE("Parameters and times stay where they are in a converted model") {
  const std::string keys =
      "input_schedule: [{from: 0, set: [0, 1/k]}, {from: T*s, set: [time - 1, time]}]\n"
      "unsafe: x >= 0.1*k";
  const std::string source = reach::write_source(spring_with(keys, {.spec = "G[0,T s] !p"}));
  const reach::Model model = reach::parse_model(source, "again", {.set = {{"k", "2"}}});
  CHECK(model.modes[0].dynamics.a.coeff(1, 0) == -2);
  CHECK(model.inputs_at(reach::Step{3}).box[0].high == 0.5);
  CHECK(model.inputs_at(reach::Step{7}).box[0].low == 0.75);
  CHECK(model.print(model.propositions[0].predicate) == "x >= 0.2");
  CHECK(model.specification.formula.parts[0].window.last == 4);
}

TEST_CASE("A mistake in a parameter, a schedule or a shape is named, with advice") {
  const auto error = [](const std::string& keys, const reach::ReadOptions& options = {}) {
    return error_of([&] { spring_with("unsafe: x >= 1\n" + keys, options); });
  };
  CHECK_SAYS(error("input_set: [0, kk]"),
             "m.yaml:10: column 1: unknown name 'kk'; did you mean 'k'?");
  CHECK_SAYS(error("input_set: [0, 1]", {.set = {{"K", "1"}}}), "did you mean 'k'?");
  CHECK_SAYS(error("input_set: [0, 1]\nsteps: 3"), "give only one");
  CHECK_SAYS(error("input_schedule: [{from: 1, set: [0, 1]}]"), "must begin from 0");
  CHECK_SAYS(error("input_set: [time, 1]"), "That is at time 1.25");
  CHECK_SAYS(error("input_set: [0, time]\ninput_mode: constant"), "a constant input");
  CHECK_SAYS(error("input_set: {center: [0], shape: [[1]]}"), "with its semi-axes as 'generators'");
  CHECK_SAYS(error("input_set: u1^2 <= 1"), "in place of an ellipsoid");
  CHECK_SAYS(error("input_set: [0, 1]\ninput_delay: 0.1"), "add a state for each step");
  CHECK_SAYS(spring_with("unsafe: x >= 1\ninput_set: [0, 1]", {.set = {{"T", "1"}}}).warnings.at(0),
             "nothing reads it");
}

TEST_CASE("States may be called time, center and generators") {
  const reach::Model model = reach::parse_model(
      "{time: discrete, steps: 1, states: [time, center, generators], A: [1 0 0; 0 1 0; 0 0 1],"
      " initial: {time: 0, center: [0, 1], generators: 2}, unsafe: time + center >= 1}");
  CHECK((!model.initial.zonotope && model.initial.box[2].low == 2));
}

TEST_CASE("With zonotopes and schedules, the words and the margin are those of brute force") {
  for (std::uint64_t seed = 0; seed < 80; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    reach::Model model = random_system(dice);
    vary_sets(dice, model);
    model.set_unsafe(random_constraint(dice, model));
    const star::Characterization result = star::characterize(model);
    WordSet expected;
    for (const Trace& trace : all_traces(model)) expected.insert(word_of(trace, result.variables));
    CHECK(word_set(result.words) == expected);
    check_witnesses(result);
    const star::SavedResult saved =
        star::parse_result(star::write_result(result, star::certify(result)), "saved");
    CHECK(star::verify(saved.result, saved.certificates.value()).faults.empty());

    // A threshold that is moved by just over the margin turns the verdict.
    const double margin = star::margin(model).value().value;
    for (const double beyond : {-1e-4, 1e-4}) {
      reach::Model moved = model;
      moved.propositions[0].predicate.expression.constant -= margin + beyond;
      const auto touches = [](const Trace& trace) {
        return std::ranges::count(trace, std::vector{true}) > 0;
      };
      CHECK(std::ranges::any_of(all_traces(moved), touches) == (beyond > 0));
    }
  }
}

TEST_CASE("Under crossing, an urgent equality is not stepped over") {
  const auto verdict = [](const char* urgent) {
    return star::characterize(reach::parse_model(fmt::format(
                                  "{{time: continuous, dt: 1, steps: 8, A: 0, modes: {{up: {{c: "
                                  "[1]}}, rest: {{}}}},"
                                  " transitions: [{{from: up, to: rest, guard: x1 == 2.5, urgent: "
                                  "{}}}], jumps: crossing,"
                                  " initial_mode: up, initial: [0, 0.2], unsafe: x1 >= 2.6}}",
                                  urgent)))
        .verdict();
  };
  CHECK(verdict("true") == star::Verdict::holds);
  CHECK(verdict("false") == star::Verdict::violated);
}

TEST_CASE("A comparison is that of the two lists of words") {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    std::vector<star::Characterization> results;
    for (const char* order : {"reverse", "default"}) {
      reach::Model model = random_system(dice);
      model.set_unsafe(random_constraint(dice, model));
      star::Options options;
      options.order = star::parse_order(order);
      results.push_back(star::characterize(model, options));
    }
    const star::Comparison found = star::compare(results[0], results[1]);
    const auto before = spelt_out(results[0], results[0].violating);
    const auto after = spelt_out(results[1], results[1].violating);
    const auto common =
        std::ranges::count_if(before, [&](auto word) { return after.contains(word); });
    CHECK(dd::count(found.finest.violating.both) == common);
    CHECK(dd::count(found.finest.violating.only_first) == std::ssize(before) - common);
    CHECK(dd::count(found.finest.violating.only_second) == std::ssize(after) - common);
    REQUIRE(found.novelty.has_value() == (common < std::ssize(after)));
    if (!found.novelty) continue;
    const dd::Word word(
        word_of(replay(*results[1].model, found.novelty->execution), results[1].variables));
    const auto labels = spelt_out(results[1], dd::from_words(results[1].words.order(), {word}));
    CHECK((after.contains(*labels.begin()) && !before.contains(*labels.begin())));
  }
}
