#include <algorithm>
#include <utility>

#include <dodona/reach/detail/invariant.hpp>

#include "../model/sameness.hpp"
#include "../syntax/noise.hpp"
#include "evaluate.hpp"

namespace dodona::reach {
namespace {

/// Throws InputError if a range stands where it may not, such as in dt.
void check_ranges(const Model& model) {
  constexpr double sliver = 1e-9;  // Of a range: wide enough to be noise, and no wider.
  std::vector<lp::Interval> cell;
  for (const Parameter& one : model.ranges())
    cell.push_back({one.value, one.value + sliver * one.range.value_or(lp::Interval{}).radius()});
  try {
    if (!cell.empty() && !model.hybrid() && !model.has_kinks())
      static_cast<void>(model.written->over(cell, 0));
  } catch (const detail::Unbounded&) {
    // The middle is only a bad place for some expression.
  }
}

}  // namespace

Model Description::evaluate(bool needs_specification) const {
  Model model = detail::evaluate(*this, detail::Fit::tight, needs_specification);
  const bool numbers_say_all = model.parameters.empty() && model.input_schedule.empty() &&
                               root_->find("equations") == nullptr &&
                               root_->find("controller") == nullptr;
  if (numbers_say_all) return model;
  model.written = std::make_shared<detail::Source>(*this, model);
  check_ranges(model);
  return model;
}

namespace detail {

bool Source::describes(const Model& model) const {
  return same_problem(model, model_);
}

Model Source::at(std::span<const Parameter> values) const {
  Description point = description_;
  for (const Parameter& one : values) point.set_parameter(one.name, one.value);
  Model model = point.evaluate(false);
  model.warnings = model_.warnings;
  return model;
}

OuterModel Source::over(std::span<const lp::Interval> cell, std::size_t parts) const {
  Noise noise;
  return evaluate(description_, {cell, noise, parts, last_moment(model_)});
}

}  // namespace detail
}  // namespace dodona::reach
