#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/format.h>

#include <dodona/reach/limits.hpp>
#include <dodona/reach/model.hpp>
#include <dodona/text/scan.hpp>

#include "../syntax/tokens.hpp"

namespace dodona::reach {
namespace {

/// Guards the library against models built in code. The readers say more about files, earlier.
class Validator {
public:
  explicit Validator(const Model& model) : model_(model) {}

  void run() const {
    check_sizes();
    check_names();
    for (const Mode& mode : model_.modes) check(mode);
    for (const Transition& transition : model_.transitions) check(transition);
    for (const Start& start : model_.starts) {
      require(start.mode < model_.modes.size(), "an initial mode does not exist");
      require(std::ranges::count(model_.starts, start.mode, &Start::mode) == 1,
              "an initial mode is listed twice");
      check(start.condition);
      require(!model_.expand(start.condition).uses(Symbol::Kind::input),
              "the condition of an initial mode may not read an input");
    }
    for (const Output& output : model_.outputs) {
      check(output.value);
      require(!output.value.uses(Symbol::Kind::output),
              "an output may read states and inputs only");
    }
    for (const Proposition& proposition : model_.propositions) check(proposition.predicate);
    check(model_.initial, model_.states.size(), "the initial set");
    check(model_.input_set, model_.inputs.size(), "the input set");
    check_schedule();
    check_input_kinds();
    for (const Update& update : model_.updates) check(update);
    for (const Signal& signal : model_.signals)
      require(signal.state < model_.states.size(), "a signal names a state that does not exist");
    for (const auto& ranges :
         steps_read(model_.specification.formula, model_.propositions.size())) {
      require(ranges.empty() || ranges.back().last <= model_.steps,
              "the specification reads past the last step");
    }
  }

private:
  template <class... Facts>
  void require(bool holds, fmt::format_string<const Facts&...> cause, const Facts&... facts) const {
    if (!holds) throw InputError(model_.origin, fmt::format(cause, facts...));
  }

  void within(std::size_t count, std::size_t most, std::string_view what) const {
    require(count <= most, "{} {} are more than the limit of {}", count, what, most);
  }

  void check_sizes() const {
    require(!model_.states.empty(), "a model needs at least one state");
    within(model_.states.size(), limit::states, "states");
    within(model_.inputs.size(), limit::states, "inputs");
    within(model_.steps, limit::steps, "steps");
    within(model_.modes.size(), limit::modes, "modes");
    if (model_.input_mode == InputMode::varying) {
      within(model_.steps * model_.inputs.size(), limit::input_values,
             "input values over all steps");
    }
    require(model_.initial_mode < model_.modes.size(), "the initial mode does not exist");
    const double step_time = model_.step_time().value_or(1);
    require(std::isfinite(step_time) && step_time > 0, "dt must be above 0");
    require(model_.overhang >= 0 && model_.overhang < 1, "the overhang must be less than a step");
    require(model_.epsilon > 0 && model_.epsilon < 1, "epsilon must lie between 0 and 1");
  }

  /// A saved model refers to everything by name, so each must be one that can be read back.
  void check_names() const {
    std::set<std::string_view> taken;
    const auto claim = [&](const std::string& name) {
      if (!detail::can_spell(name)) throw InputError(model_.origin, detail::unspellable);
      if (!taken.insert(name).second)
        throw InputError(model_.origin, "the name " + text::quote(name) + " is used twice");
    };
    for (const std::string& name : model_.states) claim(name);
    for (const std::string& name : model_.inputs) claim(name);
    for (const Output& output : model_.outputs) claim(output.name);
    for (const Parameter& parameter : model_.parameters) claim(parameter.name);
    taken.clear();
    for (const Mode& mode : model_.modes) claim(mode.name);
    taken.clear();
    for (const Proposition& proposition : model_.propositions) claim(proposition.name);
  }

  void check_schedule() const {
    const std::vector<Phase>& phases = model_.input_schedule;
    if (phases.empty()) return;
    within(phases.size(), limit::phases, "phases of the inputs");
    require(model_.input_mode == InputMode::varying, "a constant input cannot follow a schedule");
    require(phases[0].from == 0 && std::ranges::adjacent_find(phases, std::greater_equal{},
                                                              &Phase::from) == phases.end(),
            "the phases of the inputs must rise from step 0");
    const auto covers = [](lp::Interval outer, lp::Interval inner) {
      return outer.low <= inner.low && inner.high <= outer.high;
    };
    for (const Phase& phase : phases) {
      check(phase.set, model_.inputs.size(), "the set of a phase");
      require(std::ranges::equal(model_.input_set.box, phase.set.box, covers),
              "the input set is not around the schedule; use set_input_schedule");
    }
  }

  void check(const Sparse& matrix, std::size_t columns, std::string_view name) const {
    require(matrix.rows() == std::ssize(model_.states) &&
                matrix.cols() == static_cast<Eigen::Index>(columns),
            "{} is {} by {}, but must be {} by {}", name, matrix.rows(), matrix.cols(),
            model_.states.size(), columns);
    require(matrix.size() == 0 || std::isfinite((0 * matrix).sum()),
            "{} has an entry that is not finite", name);
  }

  void check(const Mode& mode) const {
    check(mode.dynamics.a, model_.states.size(), "A");
    check(mode.dynamics.b, model_.inputs.size(), "B");
    require(mode.dynamics.c.size() == std::ssize(model_.states) && mode.dynamics.c.allFinite(),
            "c needs one finite entry for each state");
    check(mode.invariant);
    check(mode.input_constraint);
    require(!model_.expand(mode.invariant).uses(Symbol::Kind::input),
            "an invariant may not read an input");
    require(!model_.expand(mode.input_constraint).uses(Symbol::Kind::state),
            "a mode's input constraint may not read a state");
  }

  void check(const Transition& transition) const {
    require(std::max(transition.from, transition.to) < model_.modes.size(),
            "a transition names a mode that does not exist");
    check(transition.guard);
    for (const auto& [state, value] : transition.reset) {
      require(state < model_.states.size(), "a reset names a state that does not exist");
      check(value);
    }
  }

  void check_input_kinds() const {
    using Shape = InputKind::Shape;
    if (model_.input_kinds.empty()) return;
    require(model_.input_kinds.size() == model_.inputs.size() &&
                model_.input_mode == InputMode::varying,
            "the kinds of input must be one for each input, and those varying");
    for (std::size_t i = 0; const auto& [shape, rate, steps] : model_.input_kinds) {
      const lp::Interval side = model_.input_set.box[i];
      const std::string name = text::quote(model_.inputs[i++]);
      require(rate >= 0 && std::isfinite(rate), "the rate of {} must be 0 or more", name);
      require(shape != Shape::pulse || steps > 0, "the pulse of {} must last a step or more", name);
      require(
          shape == Shape::varying || shape == Shape::limited || (side.low <= 0 && side.high >= 0),
          "{} is 0 until it begins, so its set must hold 0", name);
    }
  }

  void check(const Update& update) const {
    require(update.offset < update.period, "an update's offset must be less than its period");
    require(!update.uses(Symbol::Kind::output), "an update may not read an output");
    within(update.kinks.size(), limit::kinks, "kinks and neurons");
    for (std::size_t before = 0; const auto& [argument, gated] : update.kinks) {
      check(argument, before);
      check(gated.value_or(Expression{}), before++);
    }
    for (const auto& [state, value] : update.reset) {
      require(state < model_.states.size(), "an update names a state that does not exist");
      check(value, update.kinks.size());
    }
  }

  void check(const Expression& expression, std::size_t kinks = 0) const {
    const std::array counts{model_.states.size(), model_.inputs.size(), model_.outputs.size(),
                            kinks, std::size_t{0}};
    const auto sound = [&](const auto& term) {
      return term.first.index < counts.at(static_cast<std::size_t>(term.first.kind)) &&
             std::isfinite(term.second);
    };
    require(std::isfinite(expression.constant) && std::ranges::all_of(expression.terms, sound),
            "an expression has an unknown symbol or a number that is not finite");
  }

  void check(const Predicate& predicate) const {
    for (const Predicate* leaf : predicate.leaves()) {
      check(leaf->expression);
      require(leaf->mode < model_.modes.size(), "a condition names a mode that does not exist");
    }
  }

  void check(const lp::Polytope& set, std::size_t dimension, std::string_view name) const {
    require(set.dimension() == dimension, "{} has {} intervals, but needs {}", name,
            set.dimension(), dimension);
    for (const lp::Interval side : set.box) {
      require(std::isfinite(side.radius()), "{} is unbounded or not a number", name);
      require(side.low <= side.high, "{} is empty", name);
    }
    if (const auto& shape = set.zonotope) {
      require(shape->center.size() == std::ssize(set.box) &&
                  shape->generators.rows() == shape->center.size() && set.cuts.empty(),
              "{} is a zonotope of the wrong size, or one with cuts", name);
    }
    for (const auto& [normal, bound] : set.cuts) {
      require(normal.size() == std::ssize(set.box) && normal.allFinite() && std::isfinite(bound),
              "{} has a cut of the wrong length, or one that is not finite", name);
    }
  }

  const Model& model_;
};

}  // namespace

void Model::validate() const {
  Validator(*this).run();
}

}  // namespace dodona::reach
