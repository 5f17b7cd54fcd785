
#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include <dodona/reach/simulation.hpp>

#include "instant.hpp"

namespace dodona::reach {
namespace {

using detail::Instant;

Instant instant_of(const Model& model, const Trajectory& run, Step step) {
  const auto row = std::min(static_cast<Eigen::Index>(step), run.inputs.rows() - 1);
  Eigen::VectorXd input = Eigen::VectorXd::Zero(std::ssize(model.inputs));
  if (row >= 0) input = run.inputs.row(row);
  // A later step says nothing about the rounding at this one.
  Eigen::VectorXd scale = run.states.at(step).cwiseAbs();
  if (step > 0) scale = scale.cwiseMax(run.states[step - 1].cwiseAbs());
  for (Eigen::Index i = 0; i < scale.size(); ++i)
    scale(i) = std::max(scale(i), model.initial.box[static_cast<std::size_t>(i)].radius());
  return {&model, std::move(scale), run.states.at(step), std::move(input), run.modes.at(step)};
}

bool is_of_kind(const Eigen::VectorXd& values, const InputKind& kind, const Model& model,
                double slack) {
  using Shape = InputKind::Shape;
  const auto is_on = [&](double value) { return std::abs(value) > slack; };
  const Eigen::Index begin = std::ranges::find_if(values, is_on) - values.begin();
  for (Eigen::Index step = 1; kind.shape != Shape::varying && step < values.size(); ++step) {
    const double change = std::abs(values(step) - values(step - 1));
    const bool over =
        kind.shape == Shape::pulse && std::cmp_greater_equal(step - begin, kind.steps);
    if (kind.shape == Shape::limited ? change > kind.rate * model.step_time().value_or(1) + slack
        : over                       ? is_on(values(step))
                                     : step > begin && change > slack)
      return false;
  }
  return true;
}

std::optional<std::string> fault_in_choices(const Model& model, const Execution& execution) {
  if (!model.initial.contains(execution.initial, detail::error_model::simulation))
    return "it starts outside the initial set";
  const Eigen::MatrixXd& inputs = execution.inputs;
  const std::size_t rows = model.steps + (model.has_feedthrough() ? 1 : 0);
  if (inputs.rows() != static_cast<Eigen::Index>(rows) ||
      inputs.cols() != std::ssize(model.inputs)) {
    return fmt::format("it needs {} rows of {} inputs", rows, model.inputs.size());
  }
  for (Eigen::Index row = 0; row < inputs.rows() && inputs.cols() > 0; ++row) {
    if (!model.inputs_at(Step{static_cast<std::size_t>(row)})
             .contains(inputs.row(row), detail::error_model::simulation) ||
        (model.input_mode == InputMode::constant && inputs.row(row) != inputs.row(0))) {
      return fmt::format("its input at step {} is not allowed", row);
    }
  }
  for (std::size_t i = 0; i < model.input_kinds.size(); ++i) {
    const double slack = detail::error_model::simulation * model.input_set.box[i].radius();
    if (!is_of_kind(inputs.col(static_cast<Eigen::Index>(i)), model.input_kinds[i], model, slack))
      return fmt::format("its input {} is not of its kind", model.inputs[i]);
  }
  return std::nullopt;
}

/// An input that `mode` allows, if there is one.
std::optional<Eigen::VectorXd> allowed_input(const Model& model, ModeId mode, Step step) {
  lp::Polytope set = model.inputs_at(step);
  for (const Predicate& part : model.expand(model.modes[mode].input_constraint).conjuncts()) {
    const bool strict = part.kind == Predicate::Kind::negation;
    const Expression value = strict ? part.parts[0].expression.times(-1) : part.expression;
    lp::HalfSpace cut{Eigen::VectorXd::Zero(std::ssize(model.inputs)), -value.constant};
    for (const auto& [symbol, factor] : value.terms)
      cut.normal(static_cast<Eigen::Index>(symbol.index)) = factor;
    set.cuts.push_back(cut);
    if (part.kind == Predicate::Kind::equals_zero) set.cuts.push_back({-cut.normal, -cut.bound});
  }
  return set.center();
}

/// The rules for the jumps at one step, on concrete states.
struct Arrival {
  const Model& model;
  const detail::JumpRules& rules;
  Step step;
  const Instant& before;  ///< At the last step; at step 0 the same as `landed`.
  const Instant& landed;

  /// Whether a transition out of its mode can be taken, and leads to a mode that admits an input.
  [[nodiscard]] Truth enabled(const Instant& from, std::size_t which) const {
    const Transition& transition = model.transitions[which];
    const Truth guard = Instant(from).take(rules, which);
    const Predicate& inputs = model.modes[transition.to].input_constraint;
    const bool reads_input = step < model.steps || model.has_feedthrough();
    if (!guard.could_be(true) || inputs.is_true() || !reads_input) return guard;
    const Truth admitted = model.input_mode == InputMode::constant || step == 0
                               ? from.truth(inputs)
                               : Truth{allowed_input(model, transition.to, step).has_value()};
    return admitted.could_be(true)
               ? Truth{guard.value && admitted.value, guard.sure && admitted.sure}
               : admitted;
  }

  /// A first jump, perhaps from a face, whose being enabled meets `counts`.
  template <class Counts>
  [[nodiscard]] std::optional<Jump> find_jump(bool from_faces, const Counts& counts) const {
    const std::vector<Face>& own = rules.faces(landed.mode);
    for (std::size_t way = 0; way <= (from_faces && rules.crossing() ? own.size() : 0); ++way) {
      const auto face = way == 0 ? std::nullopt : std::optional(way - 1);
      if (face && (!own[*face].of_invariant || landed.within(own[*face].value).value)) continue;
      const Instant from = face ? landed.moved_onto(own[*face]) : landed;
      for (const std::size_t i : rules.outgoing(from.mode)) {
        if (counts(enabled(from, i))) return Jump{step, i, face};
      }
    }
    return std::nullopt;
  }

  /// An urgent transition out of `at`'s mode whose being enabled meets `counts`.
  template <class Counts>
  [[nodiscard]] std::optional<Jump> find_urgent(const Instant& at, const Counts& counts) const {
    for (const std::size_t i : rules.outgoing(at.mode)) {
      if (model.transitions[i].urgent && counts(enabled(at, i))) return Jump{step, i};
    }
    return std::nullopt;
  }

  /// Why the execution may not stay where it has landed; null if it may.
  [[nodiscard]] const char* fault_in_staying() const {
    if (!landed.in_invariant().could_be(true)) return "it leaves its invariant";
    if (find_urgent(landed, [](Truth enabled) { return !enabled.could_be(false); }))
      return "it passes an urgent transition by";
    return nullptr;
  }

  [[nodiscard]] bool may_block() const {
    return landed.in_invariant().could_be(false) &&
           !find_jump(true, [](Truth enabled) { return !enabled.could_be(false); });
  }

  /// The state after `jumps`; nothing if one of them is not allowed.
  [[nodiscard]] std::optional<Instant> after(std::span<const Jump> jumps) const {
    Instant now = landed;
    for (const Jump& jump : jumps) {
      const bool ends_step = &jump == jumps.data() && step > 0;
      if (!ends_step && (jump.face || !rules.crossing())) return std::nullopt;
      if (jump.face) {
        const std::vector<Face>& own = rules.faces(now.mode);
        if (!rules.crossing() || *jump.face >= own.size() ||
            !now.has_crossed(own[*jump.face], before))
          return std::nullopt;
        now = now.moved_onto(own[*jump.face]);
      }
      if (std::ranges::count(rules.outgoing(now.mode), jump.transition) == 0 ||
          std::ranges::count(jumps, jump.transition, &Jump::transition) > most_uses_in_a_chain ||
          !enabled(now, jump.transition).could_be(true)) {
        return std::nullopt;
      }
      now.take(rules, jump.transition);
    }
    return now;
  }
};

/// Those that are due at `step`, on the last state of `run`.
void run_updates(const Model& model, Trajectory& run, Step step) {
  if (model.updates.empty()) return;
  Instant updated = instant_of(model, run, step);
  updated.update(step);
  run.states.back() = std::move(updated.state);
}

}  // namespace

Simulator::Simulator(const Model& model) : model_(&model) {
  model.validate();
  rules_ = std::make_shared<const detail::JumpRules>(model);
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
  const std::vector<Start> starts = model.all_starts();
  const auto start =
      std::ranges::find(starts, execution.path.start.value_or(starts[0].mode), &Start::mode);
  run.states = {execution.initial};
  run.modes = {start == starts.end() ? starts[0].mode : start->mode};
  if (start == starts.end() ||
      !instant_of(model, run, Step{}).truth(start->condition).could_be(true)) {
    run.fault = "it may not start in that mode";
    return run;
  }

  std::span<const Jump> jumps = execution.path.jumps;
  for (Step step; step <= std::min(last.value_or(Step{model.steps}), Step{model.steps}); ++step) {
    const Step from{step == 0 ? 0 : step - 1};
    const auto fail = [&](const char* cause) {
      run.fault = fmt::format("{} after step {}", cause, std::size_t{from});
      return run;
    };
    const Instant before = instant_of(model, run, from);
    const Mode& mode = model.modes[before.mode];
    Instant landed = before;
    const Arrival arrival{model, *rules_, step, before, landed};
    if (step > 0) {
      if (!before.truth(mode.input_constraint).could_be(true))
        return fail("its mode forbids its input");
      landed.state = maps_[before.mode](before.state, before.input);
      landed.scale = run.scale = run.scale.cwiseMax(landed.state.cwiseAbs());
      if (execution.path.blocked_after == from) {
        if (!mode.terminal && !arrival.may_block())
          return fail("it claims to block, but can go on");
        break;
      }
      if (mode.terminal) return fail("it goes on in a terminal mode");
    }
    const auto later =
        std::ranges::find_if(jumps, [&](const Jump& jump) { return jump.step != step; });
    const std::optional<Instant> next = arrival.after({jumps.begin(), later});
    if (!next) return fail("it takes a jump that is not enabled");
    const bool stays = step > 0 && later == jumps.begin();
    if (const char* cause = stays ? arrival.fault_in_staying() : nullptr) return fail(cause);
    jumps = {later, jumps.end()};
    run.states.resize(step.next(), next->state);
    run.modes.resize(step.next());
    run.states.back() = next->state;
    run.modes.back() = next->mode;
    run_updates(model, run, step);
  }
  if (!last && !jumps.empty()) run.fault = "it has a jump that is never taken";
  return run;
}

void Simulator::complete(Execution& execution, Step step) const {
  const Model& model = *model_;
  const Trajectory known = run(execution, step);
  if (known.states.size() <= step) return;
  const auto holds = [](Truth enabled) { return enabled.value; };
  const auto stepped = [&](Instant now) {
    now.state = maps_[now.mode](now.state, now.input);
    now.scale = now.scale.cwiseMax(now.state.cwiseAbs());
    return now;
  };
  for (Instant now = instant_of(model, known, step); step < model.steps; ++step) {
    auto input = execution.inputs.row(static_cast<Eigen::Index>(step));
    now.input = input;
    if (model.input_mode == InputMode::varying &&
        !now.truth(model.modes[now.mode].input_constraint).value)
      input = now.input = allowed_input(model, now.mode, step).value_or(now.input);
    const Instant landed = stepped(now);
    const Arrival arrival{model, *rules_, step.next(), now, landed};
    const bool inside = landed.in_invariant().value;
    const bool about_to_leave = std::ranges::any_of(rules_->faces(now.mode), [&](const Face& face) {
      return rules_->crossing() && face.of_invariant && !landed.within(face.value).sure &&
             !stepped(landed).within(face.value).value;
    });
    std::optional<Jump> jump =
        !inside || about_to_leave ? arrival.find_jump(!inside, holds) : std::nullopt;
    if (!jump) jump = arrival.find_urgent(landed, holds);
    if (model.modes[now.mode].terminal || (!inside && !jump)) {
      execution.path.blocked_after = step;
      return;
    }
    std::vector<Jump> chain;
    Instant next = landed;
    while (jump && std::ranges::count(chain, jump->transition, &Jump::transition) == 0) {
      chain.push_back(*jump);
      next = arrival.after(chain).value_or(next);
      const Arrival again{model, *rules_, step.next(), next, next};
      jump = rules_->takes_no_time(next.mode, step.next()) ? again.find_jump(false, holds)
             : rules_->crossing()                          ? again.find_urgent(next, holds)
                                                           : std::nullopt;
    }
    execution.path.jumps.insert(execution.path.jumps.end(), chain.begin(), chain.end());
    now = next;
  }
}

double Simulator::value(const Expression& expression, const Trajectory& run, Step step) const {
  return instant_of(*model_, run, step).measure(expression).first;
}

Truth Simulator::truth(const Predicate& predicate, const Trajectory& run, Step step) const {
  return step < run.states.size() ? instant_of(*model_, run, step).truth(predicate) : Truth{false};
}

}  // namespace dodona::reach
