#include "family.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include <dodona/reach/detail/invariant.hpp>
#include <dodona/reach/limits.hpp>
#include <dodona/reach/reach_graph.hpp>

#include "../folding.hpp"
#include "course.hpp"

namespace dodona::reach {
namespace detail {
namespace {

const Source* source_of(const Model& model) {
  return model.written && model.written->describes(model) ? model.written.get() : nullptr;
}

/// `model` with each step cut into `parts`, and with its specification over the same times. With a
/// `last` step, the clauses end there at the latest, and those that lasted to the end do so
/// exactly.
Model resampled(Model model, Scope scope, std::size_t parts, std::optional<std::size_t> last) {
  if (parts == 1 && !last) return model;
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
  if (parts > 1 && !model.input_schedule.empty()) {
    const Source* source = source_of(model);
    std::vector<Phase> phases = source != nullptr ? source->phases(parts) : model.input_schedule;
    for (Phase& phase : phases) phase.from = Step{phase.from * (source != nullptr ? 1 : parts)};
    model.set_input_schedule(std::move(phases));
  }
  if (model.dt) model.dt = quotient(*model.dt, factor);
  model.steps = steps;
  model.written = nullptr;
  model.set_specification(clauses.empty() ? "true" : invariant_text(model, clauses));
  return model;
}

std::optional<std::size_t> first_violation(const Model& model, const std::stop_token& stop) {
  const auto clauses = clauses_of(model.specification.formula).value_or(std::vector<Clause>{});
  dodona::detail::Budget until_found({.stop = stop});
  std::optional<std::size_t> found;
  const auto note = [&](Reading reading) {
    found = found.value_or(reading.step);
    until_found.stop();
  };
  SolverJudge judge;
  unfold(with_a_proposition_each(model, clauses), judge,
         {.stop = until_found.token(), .on_variable = note});
  return found;
}

}  // namespace

Family::Family(const Model& model, Scope scope) : model_(model), scope_(scope) {
  if (model.ranges().empty() && model.input_schedule.empty()) return;
  source_ = source_of(model);
  if (source_ == nullptr && !model.ranges().empty())
    throw InputError(model.origin, "a model with ranges must be as it was read from its text");
}

Sides Family::whole() const {
  Sides sides;
  for (const Parameter& one : model_.ranges()) sides.push_back(one.range.value_or(lp::Interval{}));
  return sides;
}

OuterModel Family::over(const Sides& cell, std::size_t parts) const {
  if (source_ == nullptr) return outer_of(model_);
  OuterModel outer = source_->over(cell, scope_.dense ? std::max<std::size_t>(parts, 1) : 0);
  if (outer.reads_time && scope_.forever)
    throw OutOfReach("an input set reads the time, so it is not known past the last step");
  return outer;
}

std::vector<Parameter> Family::values_in(const Sides& cell) const {
  std::vector<Parameter> values = model_.ranges();
  for (std::size_t i = 0; i < values.size(); ++i) values[i].value = cell[i].center();
  return values;
}

std::optional<Model> showing_within(const Model& model, const Claim& claim, std::size_t most_parts,
                                    const std::stop_token& stop) {
  const Model chosen = claim.ranges.empty() ? model : model.written->at(claim.ranges);
  const std::size_t most_steps =
      std::min(limit::steps, limit::input_values / std::max<std::size_t>(model.inputs.size(), 1));
  const Scope scope = claim.scope;
  for (std::size_t parts = 1; parts <= most_parts && !stop.stop_requested(); parts *= 2) {
    const std::size_t whole = (model.steps + (scope.dense ? 1 : 0)) * parts;
    const double needed = std::ceil(claim.step * static_cast<double>(parts));
    const bool reads_time = chosen.input_schedule.size() > model.steps;
    if (needed > static_cast<double>(most_steps) || (reads_time && whole >= limit::phases)) break;

    // A held input may take longer to get there than a signal does.
    const std::size_t ample = std::min(most_steps, 2 * static_cast<std::size_t>(needed) + 1);
    const bool other_end = whole > most_steps || (scope.forever && ample > model.steps * parts);
    Model finer = resampled(chosen, scope, parts, other_end ? std::optional(ample) : std::nullopt);
    const std::optional<std::size_t> step = first_violation(finer, stop);
    if (step && !other_end) return finer;
    if (step && *step <= model.steps * parts && whole <= most_steps)
      return resampled(chosen, scope, parts, {});
    if (step) {
      finer = resampled(chosen, scope, parts, step);
      if (finer.steps < model.steps * parts)
        finer.warnings.emplace_back(
            "at this dt the model has too many steps, so it ends at the first violation");
      return finer;
    }
    if (!scope.dense) break;
  }
  return std::nullopt;
}

}  // namespace detail

std::optional<Model> showing(const Model& model, const Claim& claim, const std::stop_token& stop) {
  constexpr std::size_t most_parts = std::size_t{1} << 40U;
  return detail::showing_within(model, claim, most_parts, stop);
}

std::optional<std::string> obstacle_to(const Model& model, Scope scope) {
  if (model.hybrid()) return "this model has several modes or transitions";
  if (scope.dense && !model.dt) return "a discrete model has no time between its samples";
  const auto clauses = detail::clauses_of(model.specification.formula);
  if (!clauses) {
    return fmt::format("{} is no invariant, such as G[a,b] !p or several of those joined by &",
                       model.specification.text);
  }
  if (scope.forever && std::ranges::none_of(*clauses, [&](const detail::Clause& clause) {
        return clause.steps.last == model.steps;
      }))
    return fmt::format("no part of {} lasts to the last step", model.specification.text);
  return std::nullopt;
}

}  // namespace dodona::reach
