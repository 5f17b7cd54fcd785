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
      static_cast<void>(model.written->over(cell));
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

bool Source::describes_inputs(const Model& model) const {
  return same_inputs(model, model_);
}

Model Source::at(std::span<const Parameter> values) const {
  Description point = description_;
  for (const Parameter& one : values) point.set_parameter(one.name, one.value);
  Model model = point.evaluate(false);
  model.warnings = model_.warnings;
  return model;
}

OuterModel Source::over(std::span<const lp::Interval> cell, std::size_t parts, double end) const {
  Noise noise;
  return evaluate(description_, {cell, noise, parts, end});
}

std::span<const InputSpan> spans_during(std::span<const InputSpan> spans, lp::Interval moments) {
  const auto second =
      std::ranges::upper_bound(spans.begin() + 1, spans.end(), moments.low, {}, &InputSpan::from);
  return {second - 1,
          std::ranges::lower_bound(second, spans.end(), moments.high, {}, &InputSpan::from)};
}

std::vector<lp::Interval> box_around(std::span<const InputSpan> spans, lp::Interval moments) {
  spans = spans_during(spans, moments);
  std::vector<lp::Interval> box = spans.front().set.box;
  for (const InputSpan& span : spans) {
    std::ranges::transform(box, span.set.box, box.begin(), [](lp::Interval a, lp::Interval b) {
      return lp::Interval{std::min(a.low, b.low), std::max(a.high, b.high)};
    });
  }
  return box;
}

OuterModel outer_of(const Model& model, std::size_t parts) {
  const Dynamics& own = model.modes.front().dynamics;
  OuterModel outer{model,
                   {Sparse(own.a.rows(), own.a.cols()), Sparse(own.b.rows(), own.b.cols()),
                    Eigen::VectorXd::Zero(own.c.size())},
                   {}};
  if (model.input_schedule.empty() || !model.written || !model.written->describes_inputs(model)) {
    for (const auto& [from, set] : model.phases())
      outer.inputs.push_back({static_cast<double>(from), set});
    return outer;
  }
  std::vector<lp::Interval> middle;
  for (const Parameter& one : model.written->model().ranges())
    middle.push_back({one.value, one.value});
  OuterModel stated = model.written->over(middle, parts, last_moment(model));
  outer.inputs = std::move(stated.inputs);
  outer.reads_time = stated.reads_time;
  return outer;
}

std::vector<InputSpan> inputs_in_dense_time(const Model& model) {
  constexpr std::size_t least_spans = 256;  // A smooth bound moves by about 1 % within one.
  std::vector<InputSpan> spans = outer_of(model, least_spans / (model.steps + 1) + 1).inputs;
  spans.erase(std::ranges::upper_bound(spans, last_moment(model), {}, &InputSpan::from),
              spans.end());
  return spans;
}

}  // namespace detail
}  // namespace dodona::reach
