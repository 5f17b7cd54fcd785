#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/core.h>

#include <dodona/reach/simulation.hpp>

namespace dodona::reach {
namespace {

/// A comparison this close, relative to its terms, may have gone either way. It is a few times what
/// the LPs allow a firm row.
constexpr double doubt = 1e-8;

/// A concrete state, with the input and the mode that go with it.
struct Instant {
  const Model& model;
  Eigen::VectorXd scale;  ///< Of each state, for its rounding.
  Eigen::VectorXd state;
  Eigen::VectorXd input;
  ModeId mode;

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
    if (symbol.kind == Symbol::Kind::output) return measure(model.outputs[symbol.index].value);
    const auto i = static_cast<Eigen::Index>(symbol.index);
    if (symbol.kind == Symbol::Kind::state) return {state(i), scale(i)};
    const lp::Interval side = model.input_set.box[symbol.index];
    return {input(i), std::max(-side.low, side.high)};
  }

  [[nodiscard]] Truth truth(const Predicate& predicate) const {
    using Kind = Predicate::Kind;
    if (predicate.kind == Kind::in_mode) return {mode == predicate.mode};
    if (predicate.is_constraint()) {
      const auto [value, magnitude] = measure(predicate.expression);
      const bool sure = std::abs(value) > doubt * magnitude;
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

  [[nodiscard]] Instant after(const Transition& transition) const {
    Instant next = *this;
    next.mode = transition.to;
    for (const auto& [target, value] : transition.reset) {
      next.state(static_cast<Eigen::Index>(target)) = measure(value).first;
    }
    return next;
  }

  [[nodiscard]] Truth in_invariant() const { return truth(model.modes[mode].invariant); }

  [[nodiscard]] bool may_take(const Transition& transition) const {
    return transition.from == mode && truth(transition.guard).could_be(true) &&
           after(transition).in_invariant().could_be(true);
  }

  [[nodiscard]] bool may_block() const {
    return in_invariant().could_be(false) &&
           std::ranges::all_of(model.transitions, [&](const Transition& transition) {
             return transition.from != mode || truth(transition.guard).could_be(false) ||
                    after(transition).in_invariant().could_be(false);
           });
  }
};

Instant instant_of(const Model& model, const Trajectory& run, Step step) {
  const auto row = std::min(static_cast<Eigen::Index>(step), run.inputs.rows() - 1);
  Eigen::VectorXd input = Eigen::VectorXd::Zero(std::ssize(model.inputs));
  if (row >= 0) input = run.inputs.row(row);
  // A later step says nothing about the rounding at this one.
  Eigen::VectorXd scale = run.states.at(step).cwiseAbs();
  if (step > 0) scale = scale.cwiseMax(run.states[step - 1].cwiseAbs());
  for (Eigen::Index i = 0; i < scale.size(); ++i)
    scale(i) = std::max(scale(i), model.initial.box[static_cast<std::size_t>(i)].radius());
  return {model, std::move(scale), run.states.at(step), std::move(input), run.modes.at(step)};
}

std::optional<std::string> fault_in_choices(const Model& model, const Execution& execution) {
  if (!model.initial.contains(execution.initial, doubt)) return "it starts outside the initial set";
  const Eigen::MatrixXd& inputs = execution.inputs;
  const std::size_t rows = model.steps + (model.has_feedthrough() ? 1 : 0);
  if (inputs.rows() != static_cast<Eigen::Index>(rows) ||
      inputs.cols() != std::ssize(model.inputs)) {
    return fmt::format("it needs {} rows of {} inputs", rows, model.inputs.size());
  }
  for (Eigen::Index row = 0; row < inputs.rows() && inputs.cols() > 0; ++row) {
    if (!model.input_set.contains(inputs.row(row), doubt) ||
        (model.input_mode == InputMode::constant && inputs.row(row) != inputs.row(0))) {
      return fmt::format("its input at step {} is not allowed", row);
    }
  }
  return std::nullopt;
}

}  // namespace

Simulator::Simulator(const Model& model) : model_(&model) {
  model.validate();
  for (const Mode& mode : model.modes) maps_.emplace_back(mode.dynamics, model.dt);
}

Trajectory Simulator::run(const Execution& execution, std::optional<Step> last) const {
  const Model& model = *model_;
  Trajectory run{{},
                 {},
                 execution.inputs,
                 Eigen::VectorXd(std::ssize(model.states)),
                 fault_in_choices(model, execution)};
  if (run.fault) return run;
  for (Eigen::Index i = 0; i < run.scale.size(); ++i) {
    const lp::Interval side = model.initial.box[static_cast<std::size_t>(i)];
    run.scale(i) = std::max(-side.low, side.high);
  }
  run.states = {execution.initial};
  run.modes = {model.initial_mode};

  auto jump = execution.path.jumps.begin();
  for (Step step; step < std::min(last.value_or(Step{model.steps}), Step{model.steps}); ++step) {
    const auto fail = [&](const char* cause) {
      run.fault = fmt::format("{} after step {}", cause, std::size_t{step});
      return run;
    };
    Instant now = instant_of(model, run, step);
    const Mode& mode = model.modes[now.mode];
    if (!now.truth(mode.input_constraint).could_be(true)) return fail("its mode forbids its input");
    now.state = maps_[now.mode](now.state, now.input);
    run.scale = run.scale.cwiseMax(now.state.cwiseAbs());
    now.scale = run.scale;
    if (execution.path.blocked_after == step) {
      if (!mode.terminal && !now.may_block()) return fail("it claims to block, but can go on");
      break;
    }
    if (mode.terminal) return fail("it goes on in a terminal mode");
    const bool jumps = jump != execution.path.jumps.end() && jump->step == step.next();
    if (jumps && (jump->transition >= model.transitions.size() ||
                  !now.may_take(model.transitions[jump->transition]))) {
      return fail("it takes a jump that is not enabled");
    }
    if (!jumps && !now.in_invariant().could_be(true)) return fail("it leaves its invariant");
    const Instant next = jumps ? now.after(model.transitions[(jump++)->transition]) : now;
    run.states.push_back(next.state);
    run.modes.push_back(next.mode);
  }
  if (!last && jump != execution.path.jumps.end()) run.fault = "it has a jump that is never taken";
  return run;
}

double Simulator::value(const Expression& expression, const Trajectory& run, Step step) const {
  return instant_of(*model_, run, step).measure(expression).first;
}

Truth Simulator::truth(const Predicate& predicate, const Trajectory& run, Step step) const {
  return step < run.states.size() ? instant_of(*model_, run, step).truth(predicate) : Truth{false};
}

}  // namespace dodona::reach
