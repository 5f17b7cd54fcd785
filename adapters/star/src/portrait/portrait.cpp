#include <algorithm>
#include <limits>
#include <map>
#include <set>
#include <utility>

#include <dodona/dd/algebra.hpp>
#include <dodona/dd/sampler.hpp>
#include <dodona/dd/words.hpp>
#include <dodona/lp/optimize.hpp>
#include <dodona/reach/detail/events.hpp>
#include <dodona/star/portrait.hpp>
#include <dodona/star/queries.hpp>
#include <dodona/star/witnesses.hpp>

#include "../graph/margins.hpp"
#include "../graph/unfolding.hpp"
#include "../words/events.hpp"
#include "../words/paths.hpp"
#include "projection.hpp"

namespace dodona::star {
namespace {

constexpr std::size_t most_steps = 1000;
constexpr std::size_t most_quantities = 4;
constexpr std::size_t most_outlined_steps = 120;
constexpr std::size_t most_outlines_a_step = 8;
/// For each search of an execution. A picture can do with the best found so far.
constexpr double search_seconds = 2;

/// Shares out the half second that a portrait gets after a stop, and notes whether that cut it.
class Grace {
public:
  // When each part must end, in seconds.
  static constexpr double outlines = 0.1;
  static constexpr double searches = 0.2;
  static constexpr double bands = 0.3;
  static constexpr double specimens = 0.5;

  explicit Grace(const std::stop_token& stop) : budget_({.stop = stop}) {}

  bool past(double seconds) {
    const bool late = budget_.overtime() > seconds;
    cut_ = cut_ || late;
    return late;
  }
  [[nodiscard]] dodona::detail::Budget for_a_search() {
    return budget_.must_stop() ? dodona::detail::Budget({.seconds = searches / 2})
                               : budget_.share({.seconds = search_seconds});
  }
  [[nodiscard]] bool has_cut() const { return cut_; }

private:
  dodona::detail::Budget budget_;
  bool cut_ = false;
};

std::vector<reach::Step> steps_shown(const Characterization& result) {
  std::set<reach::Step> steps{result.horizon};
  for (std::size_t step = 0; step < result.horizon; step += result.horizon / most_steps + 1)
    steps.emplace(step);
  for (std::size_t i = 0; i < result.variables.size();
       i += result.variables.size() / most_steps + 1)
    steps.insert(result.variables[i].step);
  return {steps.begin(), steps.end()};
}

void find_quantities(const reach::Model& model, Portrait& portrait) {
  auto& quantities = portrait.quantities;
  for (std::size_t p = 0; p < model.propositions.size(); ++p) {
    for (const reach::Predicate* leaf : model.propositions[p].predicate.leaves()) {
      if (leaf->expression.terms.empty()) continue;
      const reach::Threshold threshold = reach::threshold_of(*leaf);
      auto known = std::ranges::find(quantities, threshold.quantity, &Quantity::expression);
      if (known == quantities.end()) known = quantities.insert(known, {threshold.quantity});
      known->thresholds.push_back({p, threshold.value});
    }
  }
  portrait.all_quantities = quantities.size() <= most_quantities;
  quantities.resize(std::clamp<std::size_t>(quantities.size(), 1, most_quantities),
                    {reach::Expression::of({})});
}

void add_signals(const reach::Model& model, std::vector<Quantity>& quantities) {
  for (const auto& [state, limits] : model.signals) {
    const auto value = reach::Expression::of({reach::Symbol::Kind::state, state});
    auto known = std::ranges::find(quantities, value, &Quantity::expression);
    if (known == quantities.end() && quantities.size() == 2 * most_quantities) return;
    if (known == quantities.end()) known = quantities.insert(known, {value});
    known->held = true;
    known->limits = limits;
  }
}

std::optional<Projection> blank_projection(const reach::Model& model, const Portrait& portrait,
                                           const PortraitOptions& options) {
  if (options.axes) return Projection{*options.axes};
  if (model.states.size() < 2) return std::nullopt;
  const reach::Expression& upright = portrait.quantities[0].expression;
  if (portrait.quantities.size() > 1)
    return Projection{{portrait.quantities[1].expression, upright}};
  const auto terms = model.expand(upright).terms;
  const bool is_first_state = terms.size() == 1 && terms.contains({});
  return Projection{
      {reach::Expression::of({reach::Symbol::Kind::state, is_first_state ? 1U : 0U}), upright}};
}

/// Measures the bands and the outlines of the reachable sets.
class SetOutliner {
public:
  SetOutliner(const reach::Model& model, Portrait& portrait, Grace& grace)
      : model_(model), portrait_(portrait), grace_(grace) {}

  void measure(const Characterization& result) {
    const reach::ReachGraph graph =
        detail::visit_sets(result, judge_, [&](const reach::Snapshot& set) {
          look(set);
          return !grace_.past(Grace::bands);
        });
    if (!graph.unlisted) return;
    for (Quantity& quantity : portrait_.quantities) widen(quantity, *graph.unlisted);
    portrait_.outer_after = graph.unlisted->after;
    if (portrait_.projection) portrait_.projection->all_sets = false;
  }

private:
  lp::Conditions& table() const { return *judge_.table(); }

  /// One of a snapshot's sets, with the cuts of the initial set and of the inputs so far.
  [[nodiscard]] std::vector<lp::Condition> within_cuts(const lp::Conjunction& set) const {
    std::vector<lp::Condition> members(cuts_.begin(), cuts_.end());
    members.insert(members.end(), set.members().begin(), set.members().end());
    return members;
  }

  /// By the box around the executions whose paths are left open.
  void widen(Quantity& quantity, const reach::Unlisted& unlisted) const {
    const reach::Expression value = model_.expand(quantity.expression);
    lp::Interval range{value.constant, value.constant};
    for (const auto& [symbol, factor] : value.terms) {
      const lp::Interval side =
          (symbol.kind == reach::Symbol::Kind::state ? unlisted.box
                                                     : model_.input_set.box)[symbol.index];
      range += {std::min(factor * side.low, factor * side.high),
                std::max(factor * side.low, factor * side.high)};
    }
    if (!(range.low <= range.high)) return;
    quantity.band.resize(portrait_.steps.size(), range);
    for (std::size_t i = 0; i < portrait_.steps.size(); ++i) {
      lp::Interval& band = quantity.band[i];
      if (portrait_.steps[i] > unlisted.after)
        band = {std::min(band.low, range.low), std::max(band.high, range.high)};
    }
  }

  void look(const reach::Snapshot& snapshot) {
    const auto shown = std::ranges::lower_bound(portrait_.steps, snapshot.step);
    if (*shown != snapshot.step) return;
    cuts_ = snapshot.all_cuts();
    const auto position = static_cast<std::size_t>(shown - portrait_.steps.begin());
    for (Quantity& quantity : portrait_.quantities) widen(quantity, position, snapshot);
    if (portrait_.projection) add_outlines(*portrait_.projection, position, snapshot);
  }

  void widen(Quantity& quantity, std::size_t position, const reach::Snapshot& snapshot) const {
    const lp::Form form = snapshot.form(quantity.expression);
    for (const lp::Conjunction& set : snapshot.sets) {
      const lp::Range box = form.range();
      lp::Interval range{box.center - box.radius, box.center + box.radius};
      if (const auto members = within_cuts(set); !members.empty())
        range = lp::range_over(table(), members, form).value_or(range);
      quantity.band.resize(position + 1, range);
      lp::Interval& band = quantity.band.back();
      band = {std::min(band.low, range.low), std::max(band.high, range.high)};
    }
  }

  void add_outlines(Projection& projection, std::size_t position, const reach::Snapshot& snapshot) {
    const bool skipped = position % (portrait_.steps.size() / most_outlined_steps + 1) != 0;
    for (const lp::Conjunction& set : snapshot.sets) {
      if (skipped || grace_.past(Grace::outlines) || ++outlines_[position] > most_outlines_a_step) {
        projection.all_sets = false;
        return;
      }
      projection.sets.push_back(
          {snapshot.step, snapshot.mode,
           detail::outline(table(), within_cuts(set), snapshot.form(projection.axes[0]),
                           snapshot.form(projection.axes[1]))});
    }
  }

  const reach::Model& model_;
  Portrait& portrait_;
  Grace& grace_;
  reach::SolverJudge judge_;
  std::span<const lp::Condition> cuts_;
  std::map<std::size_t, std::size_t> outlines_;
};

void add_dense_bands(const Characterization& result, const std::stop_token& stop,
                     Portrait& portrait) {
  constexpr std::size_t parts = 360;  // Two pixels each.
  const bool dense = result.between_samples || (result.claim && result.claim->scope.dense);
  if (!dense || result.horizon == 0 || result.horizon < result.model->steps) return;
  const std::optional<reach::Claim>& claim =
      result.between_samples ? result.between_samples : result.claim;
  for (Quantity& quantity : portrait.quantities) {
    if (claim && claim->timed && (result.timed() || claim->proof))
      quantity.mode_bands =
          reach::bands_by_mode(*result.model, *claim, quantity.expression, parts, stop);
    if (auto band = reach::dense_band(*result.model, quantity.expression, parts, stop))
      quantity.dense_band = std::move(*band);
  }
}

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

std::map<dd::Word, Specimen> choose_words(const Characterization& result,
                                          const std::optional<Overview>& view, std::size_t wanted,
                                          std::uint64_t seed, Grace& grace) {
  std::map<dd::Word, Specimen> chosen = extremes_of(result, grace);
  const dd::Sampler sampler(result.words);
  if (sampler.size() <= wanted) {
    for (const dd::Word& word : dd::words(result.words)) chosen.try_emplace(word);
  } else {
    std::mt19937_64 random(seed);
    // Every window word gets a word, since a uniform sample would miss the rare ones.
    for (const dd::Word& coarse :
         view ? dd::words(view->violating | view->safe) : dd::WordRange{}) {
      const dd::Diagram behind = words_behind(result, *view, coarse);
      if (!behind.empty()) chosen.try_emplace(dd::Sampler(behind).sample(random));
    }
    while (chosen.size() < wanted) chosen.try_emplace(sampler.sample(random));
  }
  return chosen;
}

std::optional<double> depth_of(const Characterization& result, const dd::Word& word,
                               const reach::Simulator& simulator, const reach::Trajectory& run) {
  std::optional<double> deepest;
  const std::vector<reach::Predicate> events = reach::detail::event_predicates(*result.model);
  for (const auto [proposition, first, last] : detail::events_in(result, word)) {
    for (reach::Step step = first; step <= last && step < run.states.size(); ++step) {
      for (const auto& piece : detail::convex_pieces(events[proposition], run.modes[step])) {
        double least = std::numeric_limits<double>::infinity();
        for (const reach::Expression& margin : piece)
          least = std::min(least, simulator.value(margin, run, step));
        deepest = std::max(deepest.value_or(least), least);
      }
    }
  }
  return deepest;
}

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
       choose_words(result, portrait.overview, wanted, options.seed, grace)) {
    const bool needed =
        !shows_verdict && (result.violating.empty() || result.violating.contains(word));
    if (!needed && grace.past(Grace::specimens)) continue;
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

}  // namespace

Portrait portray(const Characterization& given, const PortraitOptions& options) {
  Characterization result = given;
  Portrait portrait;
  find_quantities(*result.model, portrait);
  if (result.timed()) {
    add_dense_bands(result, options.stop, portrait);
    return portrait;
  }
  result.graph = detail::graph_of(given);  // Many of the questions below need it.
  portrait.steps = steps_shown(result);
  portrait.projection = blank_projection(*result.model, portrait, options);
  add_signals(*result.model, portrait.quantities);
  Grace grace(options.stop);
  SetOutliner(*result.model, portrait, grace).measure(result);
  add_dense_bands(result, options.stop, portrait);
  if (portrait.projection) detail::frame_and_shade(*result.model, *portrait.projection);
  if (!result.complete() || dd::count(result.words) > few_words)
    portrait.overview = overview(result);
  add_specimens(result, options, grace, portrait);
  portrait.hurried = grace.has_cut();
  return portrait;
}

}  // namespace dodona::star
