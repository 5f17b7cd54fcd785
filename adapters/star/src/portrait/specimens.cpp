#include "specimens.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include <dodona/dd/algebra.hpp>
#include <dodona/dd/sampler.hpp>
#include <dodona/dd/words.hpp>
#include <dodona/reach/detail/events.hpp>
#include <dodona/star/witnesses.hpp>

#include "../graph/margins.hpp"
#include "../words/events.hpp"

namespace dodona::star::detail {
namespace {

std::map<dd::Word, Specimen> extremes_of(const Characterization& result, Grace& grace) {
  std::map<dd::Word, Specimen> chosen;
  const std::array named{std::pair(Extreme::longest, "longest"),
                         std::pair(Extreme::longest_contiguous, "longest run"),
                         std::pair(Extreme::fewest, "fewest"),
                         std::pair(Extreme::earliest, "earliest"),
                         std::pair(Extreme::latest, "latest"),
                         std::pair(Extreme::most_excursions, "most excursions")};
  for (const auto& [extreme, name] : named) {
    if (const auto found = find(result, extreme))
      chosen[found->word].distinctions.emplace_back(name);
  }
  const auto note = [&](const std::optional<Best>& best, const std::string& name) {
    if (!best) return;
    chosen[best->word].distinctions.push_back(best->proved ? name : name + " found");
    chosen[best->word].execution = best->execution;
  };
  if (!grace.past(Grace::searches))
    note(most_robust(result, grace.for_a_search().token()), "most robust");
  if (!grace.past(Grace::searches))
    note(deepest(result, {}, grace.for_a_search().token()), "deepest");
  return chosen;
}

/// How far a run is inside a predicate at one step; below 0 it is outside.
double margin_at(const reach::Predicate& predicate, const reach::Simulator& simulator,
                 const reach::Trajectory& run, reach::Step step) {
  double deepest = -HUGE_VAL;
  for (const auto& piece : convex_pieces(predicate, run.modes[step])) {
    double least = HUGE_VAL;
    for (const reach::Expression& margin : piece)
      least = std::min(least, simulator.value(margin, run, step));
    deepest = std::max(deepest, least);
  }
  return deepest;
}

dd::Word word_of(const Characterization& result, const reach::Simulator& simulator,
                 const reach::Execution& execution) {
  const reach::Trajectory run = simulator.run(execution, result.horizon);
  dd::Word word(result.variables.size());
  for (dd::Variable variable; variable < word.size(); ++variable) {
    const auto [proposition, first, last] = result.window(variable);
    const reach::Predicate predicate =
        result.model->expand(result.model->propositions[proposition].predicate);
    for (reach::Step step = first; step <= last && step < run.states.size(); ++step)
      word.set(variable, word[variable] || margin_at(predicate, simulator, run, step) >= 0);
  }
  return word;
}

/// Every window word gets a word, since a uniform sample would miss the rare ones, and a stopped
/// run may have found none.
void add_window_words(const Characterization& result, const Overview& view,
                      const reach::Simulator& simulator, std::mt19937_64& random, Grace& grace,
                      std::map<dd::Word, Specimen>& chosen) {
  std::optional<Witnesses> coarse_witness;
  for (const dd::Word& coarse : dd::words(view.violating | view.safe)) {
    if (const dd::Diagram behind = words_behind(result, view, coarse); !behind.empty()) {
      chosen[dd::Sampler(behind).sample(random)].window_word = coarse;
    } else if (result.overview && !grace.past(Grace::window_words)) {
      if (!coarse_witness) coarse_witness.emplace(*result.overview);
      const reach::Execution execution = (*coarse_witness)(coarse);
      chosen.try_emplace(word_of(result, simulator, execution),
                         Specimen{.execution = execution, .window_word = coarse});
    }
  }
}

std::map<dd::Word, Specimen> choose_words(const Characterization& result,
                                          const std::optional<Overview>& view,
                                          const reach::Simulator& simulator, std::size_t wanted,
                                          std::uint64_t seed, Grace& grace) {
  std::map<dd::Word, Specimen> chosen = extremes_of(result, grace);
  std::mt19937_64 random(seed);
  if (view) add_window_words(result, *view, simulator, random, grace, chosen);
  const dd::Sampler sampler(result.words);
  if (sampler.size() <= wanted) {
    for (const dd::Word& word : dd::words(result.words)) chosen.try_emplace(word);
  } else {
    while (chosen.size() < wanted) chosen.try_emplace(sampler.sample(random));
  }
  return chosen;
}

std::optional<double> depth_of(const Characterization& result, const dd::Word& word,
                               const reach::Simulator& simulator, const reach::Trajectory& run) {
  double deepest = -HUGE_VAL;
  const std::vector<reach::Predicate> events = reach::detail::event_predicates(*result.model);
  for (const auto [proposition, first, last] : events_in(result, word)) {
    for (reach::Step step = first; step <= last && step < run.states.size(); ++step)
      deepest = std::max(deepest, margin_at(events[proposition], simulator, run, step));
  }
  return deepest > -HUGE_VAL ? std::optional(deepest) : std::nullopt;
}

}  // namespace

void add_specimens(const Characterization& result, const PortraitOptions& options, Grace& grace,
                   Portrait& portrait) {
  const reach::Model& model = *result.model;
  std::vector<reach::Expression> traced;
  for (const Quantity& quantity : portrait.quantities) traced.push_back(quantity.expression);
  if (portrait.projection)
    traced.insert(traced.end(), portrait.projection->axes.begin(), portrait.projection->axes.end());
  const std::size_t numbers_a_word = model.states.size() + model.steps * model.inputs.size() +
                                     traced.size() * portrait.steps.size() +
                                     result.variables.size() / 8;

  Witnesses witness(result);
  const reach::Simulator simulator(model);
  const std::size_t wanted = std::clamp<std::size_t>(options.most_numbers / numbers_a_word, 1,
                                                     std::max<std::size_t>(options.most_words, 1));
  bool shows_verdict = false;
  for (auto& [word, specimen] :
       choose_words(result, portrait.overview, simulator, wanted, options.seed, grace)) {
    const bool needed =
        !shows_verdict && (result.violating.empty() || result.violating.contains(word));
    if (!needed && grace.past(specimen.window_word ? Grace::window_words : Grace::specimens))
      continue;
    shows_verdict = shows_verdict || needed;
    specimen.word = word;
    if (specimen.execution.initial.size() == 0) specimen.execution = witness(word);
    const reach::Trajectory run = simulator.run(specimen.execution, result.horizon);
    specimen.depth = depth_of(result, word, simulator, run);
    for (const reach::Expression& expression : traced) {
      std::vector<double>& values = specimen.series.emplace_back();
      for (const reach::Step step : portrait.steps) {
        if (step < run.states.size()) values.push_back(simulator.value(expression, run, step));
      }
    }
    portrait.specimens.push_back(std::move(specimen));
  }
}

}  // namespace dodona::star::detail
