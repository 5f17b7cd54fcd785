#include <algorithm>
#include <cmath>

#include <dodona/reach/detail/invariant.hpp>
#include <dodona/reach/detail/resampling.hpp>
#include <dodona/reach/detail/source.hpp>
#include <dodona/reach/limits.hpp>
#include <dodona/reach/reach_graph.hpp>

#include "../numbers/folding.hpp"
#include "../syntax/times.hpp"

namespace dodona::reach {
namespace detail {
namespace {

using dodona::detail::Budget;

/// Nothing if they share no point, or if one is a zonotope.
std::optional<lp::Polytope> intersection(lp::Polytope set, const lp::Polytope& other) {
  if (set.zonotope || other.zonotope) return std::nullopt;
  for (std::size_t i = 0; i < set.dimension(); ++i) {
    lp::Interval& side = set.box[i];
    side = {std::max(side.low, other.box[i].low), std::min(side.high, other.box[i].high)};
    if (side.low > side.high) return std::nullopt;
  }
  set.cuts.insert(set.cuts.end(), other.cuts.begin(), other.cuts.end());
  return lp::enclose(std::move(set));
}

/// Gives each step, of which `parts` make one of the spans', the inputs that it can hold.
void hold_inputs(std::span<const InputSpan> spans, std::size_t parts, Resampled& sampling) {
  const auto start_of = [&](std::size_t i) {
    return i < spans.size() ? snapped(spans[i].from * static_cast<double>(parts)) : HUGE_VAL;
  };
  std::vector<Phase> phases;
  for (std::size_t i = 0; i < spans.size() && start_of(i) <= limit::steps; ++i) {
    const std::optional<InnerSet>& inner = spans[i].inner;
    const lp::Polytope& set = inner ? inner->set : spans[i].set;
    if (spans[i].holdable() == nullptr) sampling.faithful = false;
    const Step step{static_cast<std::size_t>(start_of(i))};
    const double late = start_of(i) - static_cast<double>(step);
    if (late == 0) {
      phases.push_back({step, set});
      continue;
    }
    if (phases.back().from < step) phases.push_back({step, phases.back().set});
    const std::optional<lp::Polytope> both = intersection(phases.back().set, set);
    if (both || late <= 0.5) phases.back().set = both.value_or(set);
    if (!both && step < sampling.model.steps) sampling.faithful = false;
    if (start_of(i + 1) > static_cast<double>(step.next())) phases.push_back({step.next(), set});
  }
  sampling.model.set_input_schedule(std::move(phases));
}

void resample_specification(Model& model, Scope scope, std::size_t parts,
                            std::optional<std::size_t> last) {
  const auto factor = static_cast<double>(parts);
  std::vector<Clause> clauses;
  std::size_t steps = last.value_or(model.steps * parts);
  for (auto [unsafe, own, overhang] :
       clauses_of(model.specification.formula).value_or(std::vector<Clause>{})) {
    const auto extra = [&](double share) { return static_cast<std::size_t>(share * factor); };
    std::size_t end = own.last * parts + extra(overhang[1]);
    if (last) end = scope.forever && own.last == model.steps ? *last : std::min(end, *last);
    const Step first{own.first * parts - extra(overhang[0])};
    if (first <= end) clauses.push_back({std::move(unsafe), {first, Step{end}}});
    steps = std::max(steps, end);
  }
  if (model.dt) model.dt = quotient(*model.dt, factor);
  for (Update& update : model.updates) {
    update.period *= parts;
    update.offset *= parts;
  }
  model.steps = steps;
  model.overhang = 0;
  model.set_specification(clauses.empty() ? "true" : invariant_text(model, clauses));
}

std::size_t most_steps_of(const Model& model) {
  const bool reads_time = model.input_schedule.size() > model.steps;
  return std::min(reads_time ? limit::phases - 1 : limit::steps,
                  limit::input_values / std::max<std::size_t>(model.inputs.size(), 1));
}

/// That sampling if it shows the violation, and with no more steps than that takes.
std::optional<Resampled> showing_at(const Model& model, const Claim& claim, std::size_t parts,
                                    Budget& budget) {
  const Scope scope = claim.scope;
  const std::size_t most_steps = most_steps_of(model);
  const std::size_t whole = (model.steps + (scope.dense ? 1 : 0)) * parts;
  const auto needed = static_cast<std::size_t>(std::ceil(claim.step * static_cast<double>(parts)));
  // A held input may take longer to get there than a signal does.
  const std::size_t ample = std::min(most_steps, 2 * needed + 1);
  const bool other_end = whole > most_steps || (scope.forever && ample > model.steps * parts);
  Resampled finer = resampled(model, scope, parts, other_end ? std::optional(ample) : std::nullopt);
  const std::optional<std::size_t> step = first_violation(finer.model, budget);
  if (!step) return std::nullopt;
  if (other_end) {
    const bool as_asked = *step <= model.steps * parts && whole <= most_steps;
    finer = resampled(model, scope, parts, as_asked ? std::nullopt : step);
  }
  if (finer.model.steps < model.steps * parts)
    finer.model.warnings.emplace_back(
        "at this dt the model has too many steps, so it ends at the first violation");
  finer.model.written = nullptr;
  return finer;
}

}  // namespace

Resampled resampled(Model model, Scope scope, std::size_t parts, std::optional<std::size_t> last) {
  std::vector<InputSpan> spans;
  if (scope.dense && !model.input_schedule.empty()) spans = outer_of(model, parts).inputs;
  Resampled sampling{std::move(model)};
  if (parts > 1 || last) resample_specification(sampling.model, scope, parts, last);
  if (!spans.empty()) hold_inputs(spans, parts, sampling);
  if (!sampling.faithful) {
    sampling.model.warnings.emplace_back(
        "in some steps no input is allowed from beginning to end, so the words and their "
        "executions hold one of the step's middle; the verdict is that of the true signals");
  }
  return sampling;
}

std::optional<std::size_t> first_violation(const Model& model, Budget& budget) {
  // With an invariant, each step adds a row over all steps so far, to a copy of those before it.
  constexpr std::uint64_t operations_a_column = 64;
  const bool grows = !model.modes.front().invariant.is_true();
  const auto clauses = clauses_of(model.specification.formula).value_or(std::vector<Clause>{});
  Budget until_found = budget.share({});
  std::optional<std::size_t> found;
  const auto count = [&](Step step) {
    until_found.compute(grows ? operations_a_column * step : 0);
  };
  const auto note = [&](Reading reading) {
    found = found.value_or(reading.step);
    until_found.stop();
  };
  SolverJudge judge(until_found);
  until_found.attempt([&] {
    unfold(with_a_proposition_each(model, clauses), judge,
           {.stop = until_found.token(), .progress = count, .on_variable = note});
  });
  return found;
}

std::optional<Resampled> showing_within(const Model& model, const Claim& claim,
                                        std::size_t most_parts, Budget& budget) {
  const Model chosen = claim.ranges.empty() ? model : model.written->at(claim.ranges);
  const bool reads_time = chosen.input_schedule.size() > chosen.steps;
  const double moment = reads_time ? last_moment(chosen) + 1 : claim.step;
  for (std::size_t parts = 1; parts <= most_parts && !budget.must_stop(); parts *= 2) {
    if (std::ceil(moment * static_cast<double>(parts)) > static_cast<double>(most_steps_of(chosen)))
      break;
    if (auto shown = showing_at(chosen, claim, parts, budget)) return shown;
    if (!claim.scope.dense) break;
  }
  return std::nullopt;
}

std::optional<Resampled> without_false_violation(const Model& model, Scope scope, Budget& budget) {
  const std::size_t most_steps = std::min(most_steps_of(model), limit::phases - 1);
  for (std::size_t parts = 2; (model.steps + 1) * parts <= most_steps; parts *= 2) {
    Resampled finer = resampled(model, scope, parts);
    const bool misleads = !finer.faithful && first_violation(finer.model, budget);
    if (budget.must_stop()) break;
    if (!misleads) return finer;
  }
  return std::nullopt;
}

}  // namespace detail

std::optional<Model> showing(const Model& model, const Claim& claim, const std::stop_token& stop) {
  constexpr std::size_t most_parts = std::size_t{1} << 40U;
  dodona::detail::Budget budget({.stop = stop});
  std::optional<detail::Resampled> shown = detail::showing_within(model, claim, most_parts, budget);
  return shown ? std::optional(std::move(shown->model)) : std::nullopt;
}

}  // namespace dodona::reach
