#include "support/exact_automaton.hpp"
#include "support/reference.hpp"

using namespace dodona;
using namespace dodona::testing;

namespace {

/// Whether the result has the run's word, with a variable for each step at which it is unsafe.
bool has_word_of(const star::Characterization& result, const ExactAutomaton::Run& run) {
  std::string word;
  for (const reach::Reading& variable : result.variables)
    word += variable.step < run.unsafe.size() && run.unsafe[variable.step] ? '1' : '0';
  return std::ranges::count(word, '1') == std::ranges::count(run.unsafe, true) &&
         result.words.contains(dd::Word(word));
}

}  // namespace

TEST_CASE("Every exact execution of a random hybrid model has its word, or lies in a gap") {
  constexpr std::size_t models = 1000;
  constexpr std::size_t draws = 25;
  std::size_t compared = 0;
  std::size_t unknown = 0;
  for (std::size_t seed = 0; seed < models; ++seed) {
    Dice dice(seed);
    const ExactAutomaton automaton(dice);
    CAPTURE(seed, automaton.yaml());
    star::Characterization result;
    const std::string error = error_of([&] {
      result = star::characterize(reach::parse_model(automaton.yaml()), {.between_samples = false});
    });
    if (!result.model) {
      CAPTURE(error);
      CHECK(error.find("every execution lies between a constraint and its negation") !=
            std::string::npos);
      ++unknown;
      continue;
    }

    bool lost = false;
    bool violated = false;
    for (std::size_t i = 0; i < draws; ++i) {
      const std::optional<ExactAutomaton::Run> run = automaton.draw(dice);
      if (!run) continue;
      violated = violated || std::ranges::count(run->unsafe, true) > 0;
      if (run->in_gap) continue;
      lost = lost || !has_word_of(result, *run);
      ++compared;
    }
    CHECK(!lost);
    CHECK(!(violated && result.verdict() == star::Verdict::holds));
    if (result.verdict() == star::Verdict::unknown) {
      ++unknown;
    } else {
      const auto faults = star::verify(result, star::certify(result).value()).faults;
      CAPTURE(faults);
      CHECK(faults.empty());
    }
  }
  CHECK(compared > models * draws / 2);
  CHECK(unknown < models / 100);
}
