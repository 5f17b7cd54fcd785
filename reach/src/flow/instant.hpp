#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include <dodona/reach/simulation.hpp>

#include "../model/jumps.hpp"
#include "../numbers/error_model.hpp"

namespace dodona::reach::detail {

/// A concrete state, with the input and the mode that go with it.
struct Instant {
  const Model* model;
  Eigen::VectorXd scale;  ///< Of each state, for its rounding.
  Eigen::VectorXd state;
  Eigen::VectorXd input;
  ModeId mode;
  std::vector<std::pair<double, double>> kinks{};  ///< While an update runs, as measure() has them.

  /// The value, and the magnitude of the terms that make it up.
  [[nodiscard]] std::pair<double, double> measure(const Expression& expression) const {
    double sum = expression.constant;
    double magnitude = std::abs(sum);
    for (const auto& [symbol, factor] : expression.terms) {
      const auto [value, size] = measure(symbol);
      sum += factor * value;
      magnitude += std::abs(factor) * size;
    }
    return {sum, magnitude};
  }

  [[nodiscard]] std::pair<double, double> measure(Symbol symbol) const {
    if (symbol.kind == Symbol::Kind::output) return measure(model->outputs[symbol.index].value);
    if (symbol.kind == Symbol::Kind::kink) return kinks[symbol.index];
    const auto i = static_cast<Eigen::Index>(symbol.index);
    if (symbol.kind == Symbol::Kind::state) return {state(i), scale(i)};
    const lp::Interval side = model->input_set.box[symbol.index];
    return {input(i), std::max(-side.low, side.high)};
  }

  [[nodiscard]] Truth truth(const Predicate& predicate) const {
    using Kind = Predicate::Kind;
    if (predicate.kind == Kind::in_mode) return {mode == predicate.mode};
    if (predicate.is_constraint()) {
      const auto [value, magnitude] = measure(predicate.expression);
      const bool sure = std::abs(value) > error_model::simulation * magnitude;
      return {!sure || (predicate.kind == Kind::at_most_zero && value <= 0), sure};
    }
    // One operand with the deciding value settles an `all` or an `any`.
    const bool deciding = predicate.kind != Kind::all;
    Truth result{!deciding};
    for (const Predicate& part : predicate.parts) {
      const Truth one = truth(part);
      if (predicate.kind == Kind::negation) return {!one.value, one.sure};
      if (one.value == deciding && one.sure) return one;
      result = {one.value == deciding ? deciding : result.value, result.sure && one.sure};
    }
    return result;
  }

  [[nodiscard]] Truth in_invariant() const { return truth(model->modes[mode].invariant); }

  /// Takes a transition out of its mode, and says whether that was enabled.
  Truth take(const JumpRules& rules, std::size_t transition) {
    Truth enabled{true};
    const auto keep = [&](const Predicate& predicate, ModeId in) {
      mode = in;
      const Truth one = truth(predicate);
      enabled =
          one.could_be(true) ? Truth{enabled.value && one.value, enabled.sure && one.sure} : one;
      return one.could_be(true);
    };
    const auto assign = [&](const std::vector<Assignment>& reset) { state = assigned(reset); };
    return rules.take(transition, keep, assign) ? enabled : Truth{false};
  }

  /// Runs the updates that are due.
  void update(Step step) {
    for (const Update& one : model->updates) {
      if (!one.due(step)) continue;
      for (const auto& [argument, gated] : one.kinks) {
        const auto [value, magnitude] = measure(argument);
        const bool open = value <= error_model::tie * magnitude;
        kinks.push_back(!gated ? std::pair(std::max(value, 0.0), magnitude)
                        : open ? measure(*gated)
                               : std::pair(0.0, 0.0));
      }
      state = assigned(one.reset);
      kinks.clear();
    }
  }

  [[nodiscard]] Eigen::VectorXd assigned(const std::vector<Assignment>& reset) const {
    Eigen::VectorXd next = state;
    for (const auto& [target, value] : reset)
      next(static_cast<Eigen::Index>(target)) = measure(value).first;
    return next;
  }

  /// Whether `value` is at most 0.
  [[nodiscard]] Truth within(const Expression& value) const {
    return truth(Predicate::at_most_zero(value));
  }

  /// Whether the step from `before` to here may have crossed `face`.
  [[nodiscard]] bool has_crossed(const Face& face, const Instant& before) const {
    const Truth now = within(face.value);
    return (face.of_invariant && !now.value) || !now.sure ||
           before.within(face.value).could_be(!now.value);
  }

  [[nodiscard]] Instant moved_onto(const Face& face) const {
    double length = 0;
    for (const auto& term : face.value.terms) length += term.second * term.second;
    const double excess = measure(face.value).first / length;
    Instant next = *this;
    for (const auto& [symbol, factor] : face.value.terms)
      next.state(static_cast<Eigen::Index>(symbol.index)) -= excess * factor;
    return next;
  }
};

}  // namespace dodona::reach::detail
