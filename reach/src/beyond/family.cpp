#include "family.hpp"

#include <algorithm>
#include <bit>

#include <fmt/format.h>

#include <dodona/reach/detail/invariant.hpp>

#include "../numbers/effort.hpp"

namespace dodona::reach {
namespace detail {

Family::Family(const Model& model, Scope scope, Exponential exponential)
    : model_(model), scope_(scope), exponential_(exponential) {
  if (!model.ranges().empty() && !(model.written && model.written->describes(model)))
    throw InputError(model.origin, "a model with ranges must be as it was read from its text");
}

Sides Family::whole() const {
  Sides sides;
  for (const Parameter& one : model_.ranges()) sides.push_back(one.range.value_or(lp::Interval{}));
  return sides;
}

OuterModel Family::over(const Sides& cell, std::size_t parts, bool between) const {
  parts = scope_.dense ? std::max<std::size_t>(parts, 1) : 0;
  // A lifted model has one set for each period, whatever the parts, so they are limited here.
  const std::size_t of_sets =
      lifts() ? std::min(parts, std::bit_ceil(most_input_spans / (model_.steps + 1))) : parts;
  OuterModel outer = cell.empty() ? outer_of(model_, of_sets)
                                  : model_.written->over(cell, of_sets, last_moment(model_));
  if (outer.reads_time && scope_.forever)
    throw OutOfReach("an input set reads the time, so it is not known past the last step");
  if (!lifts()) return outer;
  return lifted(outer, {scope_, std::max<std::size_t>(parts, 1), between, exponential_});
}

std::vector<Parameter> Family::values_in(const Sides& cell) const {
  std::vector<Parameter> values = model_.ranges();
  for (std::size_t i = 0; i < values.size(); ++i) values[i].value = cell[i].center();
  return values;
}

}  // namespace detail

std::optional<std::string> obstacle_to(const Model& model, Scope scope) {
  const bool only_dense = scope.dense && !scope.forever && model.ranges().empty();
  if (model.hybrid() && !only_dense)
    return "with several modes or transitions, a proof has an end and no ranges";
  if (model.hybrid() && !model.updates.empty()) return "this model has both modes and a controller";
  if (scope.dense && !model.dt) return "a discrete model has no time between its samples";
  if (model.has_kinks() && !only_dense)
    return "with kinks, such as a saturation, a proof has an end and no ranges";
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
