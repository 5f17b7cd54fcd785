#include <fmt/format.h>

#include <dodona/dd/algebra.hpp>

#include "support/reference.hpp"

using namespace dodona;
using namespace dodona::testing;

namespace {

/// What a word of `full` says of one window, from the definition.
bool holds_within(const star::Characterization& full, const std::string& bits,
                  const star::Window& window) {
  for (std::size_t i = 0; i < bits.size(); ++i) {
    const reach::Reading reading = full.variables[i];
    if (bits[i] == '1' && reading.proposition == window.proposition &&
        reading.step >= window.first && reading.step <= window.last)
      return true;
  }
  return false;
}

/// Some words of `full` over the windows of `coarse`, less those that `coarse` does not describe.
WordSet projected(const star::Characterization& full, const dd::Diagram& words,
                  const star::Characterization& coarse) {
  WordSet set;
  for (const std::string& bits : word_set(words)) {
    const auto fits = [&](const auto& one) {
      return holds_within(full, bits, one.first) == one.second;
    };
    std::string word;
    for (dd::Variable variable; variable < coarse.variables.size(); ++variable)
      word += holds_within(full, bits, coarse.window(variable)) ? '1' : '0';
    if (std::ranges::all_of(coarse.only, fits)) set.insert(word);
  }
  return set;
}

void check_projection(const star::Characterization& full, const star::Characterization& coarse) {
  CHECK(word_set(coarse.words) == projected(full, full.words, coarse));
  CHECK(word_set(coarse.violating) == projected(full, full.violating, coarse));
  star::Witnesses witness(coarse);
  for (const dd::Word& word : dd::words(coarse.words)) {
    const dd::Word fine(word_of(replay(*full.model, witness(word)), full.variables));
    CHECK(projected(full, dd::from_words(full.words.order(), {fine}), coarse) ==
          WordSet{word.str()});
  }
  const star::SavedResult saved =
      star::parse_result(star::write_result(coarse, star::certify(coarse)), "saved");
  CHECK(saved.result.last_steps == coarse.last_steps);
  CHECK(star::verify(saved.result, saved.certificates.value()).sound());
}

reach::Model random_question(Dice& dice) {
  if (dice.chance(0.4)) return random_automaton(dice);
  reach::Model model = random_system(dice);
  model.steps = 6;
  model.propositions = {{"p", random_constraint(dice, model)},
                        {"q", random_constraint(dice, model)}};
  model.set_specification(std::array{"G[0,steps] !p & G[0,steps] !q", "G[0,2] !p | F[3,6] q",
                                     "G[0,steps] (p -> q)", "!p U[1,4] q"}
                              .at(dice.below(4)));
  return model;
}

}  // namespace

TEST_CASE("Windows that are built directly are a projection of the full result") {
  for (std::uint64_t seed = 0; seed < 90; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const reach::Model model = random_question(dice);
    const star::Characterization full = star::by_events(star::characterize(model));
    star::Options options;
    options.order = star::parse_order("random", seed);
    options.windows = star::parse_windows(std::array{"runs", "2", "0-1,2-100"}.at(seed % 3));
    const star::Characterization coarse = star::characterize(model, options);
    check_projection(full, coarse);

    const star::Characterization from_full = star::windowed(full, options.windows);
    CHECK(from_full.variables == coarse.variables);
    CHECK(word_set(from_full.words) == word_set(coarse.words));
    if (const auto best = star::deepest(coarse))
      CHECK(best->value == Approx(star::deepest(full).value().value).margin(1e-6));
  }
}

TEST_CASE("Zooming in keeps the executions of one pattern, and splits a window into its steps") {
  const star::Characterization full = characterize_file("examples/particle.yaml");
  star::Options options;
  options.windows = star::parse_windows("runs");
  options.match = "?1";
  options.refine = {0};
  const star::Characterization zoomed = characterize_file("examples/particle.yaml", options);
  CHECK(word_set(zoomed.words) == WordSet{"0111", "1111"});  // From the paper's ten words.
  CHECK(zoomed.label(dd::Variable{3}) == "p@12-13");
  check_projection(full, zoomed);

  options.match = "00";
  CHECK(characterize_file("examples/particle.yaml", options).verdict() == star::Verdict::unknown);
}

TEST_CASE("An overview divides the words among its window words") {
  const star::Characterization full = characterize_file("bench/models/stress/particle-30.yaml");
  const star::Overview view = star::overview(full).value();
  std::map<std::string, WordSet> expected;
  for (const std::string& bits : word_set(full.words)) {
    std::string word;
    for (const star::Window& window : view.windows)
      word += holds_within(full, bits, window) ? '1' : '0';
    expected[word].insert(bits);
  }
  CHECK(dd::count(view.violating | view.safe) == expected.size());
  for (const auto& [word, behind] : expected)
    CHECK(word_set(star::words_behind(full, view, dd::Word(word))) == behind);
}

TEST_CASE("An overview's windows follow the runs, and know their depths") {
  // x1 goes through the three initial values, which every three steps multiply by -0.5.
  reach::Model model = reach::parse_model(
      "{time: discrete, steps: 14, A: [[0, 1, 0], [0, 0, 1], [-0.5, 0, 0]],"
      " initial: [[0, 8], [0, 4], [0, 2]], unsafe: x1 >= 0.1}");
  const star::Characterization result = star::characterize(model);
  const star::Overview view = star::overview(result).value();
  REQUIRE(view.windows.size() == 3);
  for (std::size_t i = 0; i < 3; ++i) {
    CHECK(result.label(view.windows[i]) == fmt::format("p@{}-{}", 6 * i, 6 * i + 2));
    CHECK(result.depth_in(view.windows[i])->value == Approx(8 * std::pow(0.25, i) - 0.1));
  }
  model.set_unsafe("x1 >= 0.1 & x1 + x2 <= 0.5");
  const star::Depth narrow = star::characterize(model).depth_in({}).value();
  CHECK(narrow.attained);
  CHECK(narrow.value == Approx(0.2).margin(1e-6));  // At step 0, with x1 = 0.3 and x2 = 0.
}

TEST_CASE("Automatic windows are the steps if those are cheap, and else a projection of them") {
  const auto path = project_file("bench/models/stress/particle-30.yaml");
  const star::Characterization full = star::characterize(reach::read_model(path));
  star::Options options{.windows = star::parse_windows("auto")};
  CHECK(star::characterize(reach::read_model(path), options).words == full.words);

  options.build.max_nodes = full.words.node_count() / 2;
  const star::Characterization coarse = star::characterize(reach::read_model(path), options);
  CHECK(coarse.complete());
  CHECK(coarse.variables.size() < full.variables.size());
  CHECK(coarse.variables.size() > star::overview(full)->windows.size());
  check_projection(full, coarse);
  for (dd::Variable variable; variable < coarse.variables.size(); ++variable) {
    const auto [proposition, first, last] = coarse.window(variable);
    for (reach::Step step = first; step <= last; ++step)
      CHECK(std::ranges::count(full.variables, reach::Reading{proposition, step}) == 1);
  }
  options.match = "1";
  CHECK_SAYS(error_of([&] { star::characterize(reach::read_model(path), options); }), "auto");
}

TEST_CASE("A stopped result has a complete overview, and keeps it when saved") {
  const std::string file = "bench/models/stress/particle-30.yaml";
  const star::Characterization full = characterize_file(file);
  const star::Characterization part = characterize_file(file, {{.build = {.max_nodes = 30}}});
  REQUIRE(!part.complete());
  REQUIRE(part.overview);
  check_projection(full, *part.overview);
  const star::Characterization loaded = star::parse_result(star::write_result(part), "r").result;
  CHECK(star::overview(loaded)->violating == star::overview(full)->violating);
  CHECK_FALSE(star::overview(star::decide(loaded, "G[0,5] !p")));
}
