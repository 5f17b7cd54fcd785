#include "replay.hpp"

#include <fmt/format.h>

#include <dodona/reach/detail/invariant.hpp>
#include <dodona/reach/detail/source.hpp>

#include "../sets/input_kinds.hpp"
#include "flow.hpp"
#include "instant.hpp"

namespace dodona::reach::detail {
namespace {

class Replay {
public:
  Replay(const Model& model, const TimedExecution& execution, Exponential exponential)
      : model_(model),
        rules_(model),
        exponential_(exponential),
        spans_(inputs_in_dense_time(model)),
        end_(last_moment(model) * model.dt.value_or(1)),
        now_{&model, execution.initial.cwiseAbs(), execution.initial, execution.events[0].input,
             execution.start} {}

  [[nodiscard]] bool may_start() const {
    return model_.initial.contains(now_.state, error_model::simulation) &&
           std::ranges::any_of(model_.all_starts(), [&](const Start& start) {
             return start.mode == now_.mode && now_.truth(start.condition).could_be(true);
           });
  }

  bool flow_to(double time) {
    constexpr double looks_a_run = 4096;
    constexpr double most_looks = 1e6;
    const double span = time - std::exchange(time_, time);
    if (!may_hold_input(time - span, time)) return false;
    if (span == 0) return true;
    const Mode& mode = model_.modes[now_.mode];
    if (!(span > 0 && time <= end_ * (1 + error_model::simulation)) || mode.terminal) return false;
    const double looks = std::ceil(
        std::min(most_looks, span * std::max(looks_a_run / end_, 4 * rate_of(mode.dynamics.a))));
    const Eigen::MatrixXd step = exponential_(mode.dynamics, span / looks);
    Eigen::VectorXd stacked(step.cols());
    for (auto left = static_cast<std::size_t>(looks); left > 0; --left) {
      if (!may_stay()) return false;
      stacked << now_.state, now_.input, 1;
      now_.state = step * stacked;
      now_.scale = now_.scale.cwiseMax(now_.state.cwiseAbs());
    }
    return now_.in_invariant().could_be(true);
  }

  bool take(const TimedExecution::Event& event) {
    if (event.transition) {
      return model_.transitions[*event.transition].from == now_.mode &&
             now_.take(rules_, *event.transition).could_be(true);
    }
    for (Eigen::Index i = 0; i < event.input.size(); ++i) {
      if (is_constant(model_, static_cast<std::size_t>(i)) && event.input(i) != now_.input(i))
        return false;
    }
    now_.input = event.input;
    return true;
  }

  [[nodiscard]] bool is_unsafe() const {
    const double moment = time_ / model_.dt.value_or(1);
    const double give = error_model::simulation * last_moment(model_);
    return std::ranges::any_of(
        clauses_of(model_.specification.formula).value_or(std::vector<Clause>{}),
        [&](const Clause& clause) {
          return moment >= static_cast<double>(clause.steps.first) - clause.overhang[0] - give &&
                 moment <= static_cast<double>(clause.steps.last) + clause.overhang[1] + give &&
                 !now_.truth(predicate_of(model_, clause.unsafe)).could_be(false);
        });
  }

private:
  /// A set that changes at either time, to within rounding, counts as changed at the first.
  [[nodiscard]] bool may_hold_input(double from, double to) const {
    const double dt = model_.dt.value_or(1);
    const double give = error_model::simulation * end_;
    return std::ranges::all_of(
        spans_during(spans_, {(from + give) / dt, (to - give) / dt}), [&](const InputSpan& span) {
          return span.holdable() != nullptr &&
                 span.holdable()->contains(now_.input, error_model::simulation);
        });
  }

  [[nodiscard]] bool may_stay() const {
    const auto urges = [&](std::size_t transition) {
      return model_.transitions[transition].urgent &&
             !Instant(now_).take(rules_, transition).could_be(false);
    };
    return now_.in_invariant().could_be(true) &&
           now_.truth(model_.modes[now_.mode].input_constraint).could_be(true) &&
           std::ranges::none_of(rules_.outgoing(now_.mode), urges);
  }

  const Model& model_;
  JumpRules rules_;
  Exponential exponential_;
  std::vector<InputSpan> spans_;
  double end_;
  Instant now_;
  double time_ = 0;
};

}  // namespace

std::optional<std::string> fault_in_replay(const Model& model, const TimedExecution& execution,
                                           Exponential exponential) {
  if (execution.events.empty() || execution.events[0].transition || execution.events[0].time != 0)
    return "it has no first input";
  Replay replay(model, execution, exponential);
  if (!replay.may_start()) return "it may not start there";
  for (const TimedExecution::Event& event : execution.events) {
    if (!replay.flow_to(event.time)) return fmt::format("it cannot flow up to t = {}", event.time);
    if (!replay.take(event))
      return fmt::format("its jump or its input at t = {} is not allowed", event.time);
  }
  if (!replay.flow_to(execution.time)) return "it cannot flow up to its end";
  return replay.is_unsafe() ? std::nullopt
                            : std::optional<std::string>("it is not unsafe at its end");
}

}  // namespace dodona::reach::detail
