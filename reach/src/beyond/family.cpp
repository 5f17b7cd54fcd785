#include "family.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include <dodona/reach/detail/invariant.hpp>

#include "../bounds/safety_problem.hpp"

namespace dodona::reach {
namespace detail {
namespace {

const Source* source_of(const Model& model) {
  return model.written && model.written->describes(model) ? model.written.get() : nullptr;
}

}  // namespace

Family::Family(const Model& model, Scope scope, Exponential exponential)
    : model_(model), scope_(scope), exponential_(exponential) {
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

OuterModel Family::over(const Sides& cell, std::size_t parts, bool between) const {
  if (!lifts()) return unlifted(cell, parts);
  return lifted(unlifted(cell, 1), {scope_, scope_.dense ? std::max<std::size_t>(parts, 1) : 1,
                                    between, exponential_});
}

OuterModel Family::unlifted(const Sides& cell, std::size_t parts) const {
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

std::vector<InputSpan> true_inputs_of(const Model& model, std::size_t parts) {
  Sides middle;
  for (const Parameter& one : model.ranges()) middle.push_back({one.value, one.value});
  return Family(model, {.dense = true}).unlifted(middle, parts).inputs;
}

}  // namespace detail

std::optional<std::string> obstacle_to(const Model& model, Scope scope) {
  const bool only_dense = scope.dense && !scope.forever && model.ranges().empty();
  if (model.hybrid() && !only_dense) return "this model has several modes or transitions";
  if (model.hybrid() && !model.updates.empty()) return "this model has both modes and a controller";
  if (scope.dense && !model.dt) return "a discrete model has no time between its samples";
  if (model.has_kinks() && !only_dense) return "this model has kinks, such as a saturation";
  const auto moves_by_steps = [](const InputKind& kind) {
    return kind != InputKind{} && kind != InputKind{InputKind::Shape::limited};
  };
  if (scope.dense && std::ranges::any_of(model.input_kinds, moves_by_steps))
    return "a rate, a step or a pulse says what an input does only at the samples";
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
