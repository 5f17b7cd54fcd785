#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include <dodona/dd/count.hpp>
#include <dodona/lp/optimize.hpp>
#include <dodona/star/portrait.hpp>
#include <dodona/star/queries.hpp>

#include "../graph/unfolding.hpp"
#include "../words/paths.hpp"
#include "projection.hpp"
#include "specimens.hpp"

namespace dodona::star {
namespace {

constexpr std::size_t most_steps = 1000;
constexpr std::size_t most_quantities = 4;
constexpr std::size_t most_outlined_steps = 120;
constexpr std::size_t most_outlines_a_step = 8;

using detail::Grace;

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
  detail::add_specimens(result, options, grace, portrait);
  portrait.hurried = grace.has_cut();
  return portrait;
}

}  // namespace dodona::star
