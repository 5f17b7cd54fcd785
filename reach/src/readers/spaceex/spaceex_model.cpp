#include <algorithm>
#include <cmath>
#include <limits>

#include <fmt/core.h>

#include <dodona/reach/limits.hpp>
#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>

#include "../formats.hpp"
#include "../matrices.hpp"
#include "../sets.hpp"
#include "roles.hpp"

namespace dodona::reach::detail {
namespace spaceex {
namespace {

double positive_number(const Snippet& entry, std::string_view what) {
  const double value = finite_number(entry.text, what, entry.origin);
  if (value <= 0) throw InputError(entry.origin, fmt::format("{} must be above 0", what));
  return value;
}

void read_time(const Config& config, const ReadOptions& options, Model& model) {
  const double dt =
      options.dt
          ? *options.dt
          : positive_number(config.require("sampling-time", "give one with --dt"), "sampling-time");
  model.dt = dt;
  if (options.steps) {
    model.steps = *options.steps;
    return;
  }
  const Snippet entry = config.require("time-horizon", "give the last step with --steps");
  const double horizon = positive_number(entry, "time-horizon");
  const double steps = std::floor(horizon / dt * (1 + 1e-12));  // 0.3 / 0.1 is just below 3.
  if (steps < 1) {
    throw InputError(
        entry.origin,
        fmt::format(
            "the sampling time {} is above the time-horizon {}; give a smaller one with --dt", dt,
            horizon));
  }
  if (steps > limit::steps) {
    throw InputError(
        entry.origin,
        fmt::format("{} steps are more than the limit of {}; raise --dt, or give --steps", steps,
                    limit::steps));
  }
  model.steps = static_cast<std::size_t>(steps);
}

/// Writes a composed automaton into a model.
class Translator {
public:
  Translator(const Network& network, const Snippet& initially, Model& model)
      : network_(network),
        automaton_(compose(network, initially)),
        roles_(network, automaton_, model),
        model_(model) {
    model.warnings = automaton_.warnings;
    model.origin = automaton_.modes[0].origin;
    if (model.states.empty()) throw InputError(model.origin, "no variable has a flow");
    for (ModeId mode; mode < automaton_.modes.size(); ++mode) add_mode(mode);
    for (const ProductEdge& edge : automaton_.edges) add_transition(edge);
    read_inputs();
    read_initial(initially);
  }

  [[nodiscard]] Vocabulary vocabulary() const {
    const auto meaning = [this](std::size_t variable) {
      if (const auto symbol = roles_.symbol(variable)) return Expression::of(*symbol);
      if (automaton_.constants.contains(variable))
        return Expression{{}, automaton_.constants.at(variable)};
      const NetworkVariable& unknown = network_.variables[variable];
      throw InputError(unknown.origin, text::quote(unknown.name) +
                                           " has no flow, no value and no one definition for all "
                                           "locations, so nothing can be asked about it");
    };
    return global_vocabulary(network_, meaning, [this](std::size_t instance, std::size_t location) {
      Predicate any = Predicate::constant(false);
      for (ModeId mode; mode < automaton_.modes.size(); ++mode) {
        if (automaton_.modes[mode].locations[instance] == location)
          any.parts.push_back(Predicate::in_mode(mode));
      }
      return any.parts.size() == 1 ? any.parts.front() : any;
    });
  }

private:
  [[nodiscard]] Dynamics dynamics_of(ModeId id) const {
    const ProductMode& mode = automaton_.modes[id];
    const std::size_t states = model_.states.size();
    MatrixBuilder a(states, states, mode.origin);
    MatrixBuilder b(states, model_.inputs.size(), mode.origin);
    Eigen::VectorXd c = Eigen::VectorXd::Zero(static_cast<Eigen::Index>(states));
    for (std::size_t row = 0; row < states && !mode.terminal; ++row) {
      const std::size_t variable = roles_.variable_of_state(row);
      if (network_.variables[variable].constant) continue;
      if (!mode.flow.contains(variable)) {
        throw InputError(mode.origin,
                         fmt::format("{0} has no flow in the location {1}, which would let it "
                                     "change freely; add {0}' == 0 to hold it",
                                     model_.states[row], text::quote(mode.name)));
      }
      const Expression rate = roles_.translate(mode.flow.at(variable), id);
      for (const auto& [symbol, factor] : rate.terms) {
        (symbol.kind == Symbol::Kind::state ? a : b).add(row, symbol.index, factor, mode.origin);
      }
      c(static_cast<Eigen::Index>(row)) = rate.constant;
    }
    return {a.finish(), b.finish(), c};
  }

  void add_mode(ModeId id) {
    const ProductMode& source = automaton_.modes[id];
    Mode mode{source.name, dynamics_of(id), {}, {}, source.terminal};
    for (const auto& [constraint, origin] : source.invariant) {
      const Predicate predicate = roles_.translate(constraint, id);
      const bool inputs = predicate.uses(Symbol::Kind::input);
      if (inputs && predicate.uses(Symbol::Kind::state)) {
        throw InputError(origin, "an invariant that ties an input to a state is not supported: " +
                                     model_.print(predicate));
      }
      (inputs ? mode.input_constraint : mode.invariant).parts.push_back(predicate);
    }
    model_.modes.push_back(std::move(mode));
  }

  void add_transition(const ProductEdge& edge) {
    Transition transition{edge.from, edge.to, roles_.translate(edge.guard, edge.from)};
    for (const auto& [variable, value] : edge.reset) {
      transition.reset.push_back(
          {roles_.symbol(variable)->index, roles_.translate(value, edge.from)});
    }
    model_.transitions.push_back(std::move(transition));
  }

  /// The inputs that a mode's flow, its bounds or its ways out read.
  [[nodiscard]] std::vector<bool> inputs_used(ModeId id) const {
    std::vector<bool> used(model_.inputs.size());
    const auto note = [&](const Expression& expression) {
      for (const auto& term : expression.terms) {
        if (term.first.kind == Symbol::Kind::input) used[term.first.index] = true;
      }
    };
    const Sparse& b = model_.modes[id].dynamics.b;
    for (Eigen::Index i = 0; i < b.nonZeros(); ++i)
      used[static_cast<std::size_t>(b.innerIndexPtr()[i])] = true;
    for (const Predicate* leaf : model_.modes[id].input_constraint.leaves()) note(leaf->expression);
    for (const Output& output : model_.outputs) note(output.value);
    for (const Transition& transition : model_.transitions) {
      if (transition.from != id) continue;
      for (const Predicate* leaf : transition.guard.leaves()) note(leaf->expression);
      for (const Assignment& assignment : transition.reset) note(assignment.value);
    }
    return used;
  }

  /// The input set is the box around every mode's. A mode keeps its own constraint unless all
  /// agree.
  void read_inputs() {
    constexpr double far = std::numeric_limits<double>::infinity();
    model_.input_set.box.assign(model_.inputs.size(), {far, -far});
    const Predicate first = model_.modes[0].input_constraint;
    const bool shared = std::ranges::all_of(
        model_.modes, [&](const Mode& mode) { return mode.input_constraint == first; });
    for (ModeId id; id < model_.modes.size() && !model_.inputs.empty(); ++id) {
      const Origin& origin = automaton_.modes[id].origin;
      const std::vector<bool> used = inputs_used(id);
      SetBuilder builder(Symbol::Kind::input, model_.inputs,
                         "the input set of the location " + text::quote(model_.modes[id].name));
      builder.constrain(model_.modes[id].input_constraint, origin);
      for (std::size_t i = 0; i < used.size(); ++i) {
        if (!used[i]) builder.bound(i, {});
      }
      const lp::Polytope set = builder.finish(origin);
      for (std::size_t i = 0; i < used.size(); ++i) {
        lp::Interval& side = model_.input_set.box[i];
        if (used[i])
          side = {std::min(side.low, set.box[i].low), std::max(side.high, set.box[i].high)};
      }
      if (shared) model_.input_set.cuts = set.cuts;
    }
    for (Mode& mode : model_.modes)
      mode.input_constraint = shared ? Predicate{} : mode.input_constraint;
  }

  /// As in SpaceEx, the initial states are those of `initially` that meet the invariant.
  void read_initial(const Snippet& initially) {
    SetBuilder builder(Symbol::Kind::state, model_.states, "initially, within the invariant,");
    for (const Predicate& constraint : automaton_.initial) {
      if (const auto idle = not_of_states(constraint)) {
        model_.warnings.push_back(
            initially.origin.locate("initially constrains " + text::quote(*idle) +
                                    ", which is not a state; that constraint is not used"));
      } else if (std::ranges::any_of(constraint.leaves(), [](const Predicate* leaf) {
                   return !leaf->is_constraint();
                 })) {
        throw InputError(initially.origin, "a choice of initial locations is not supported");
      } else {
        builder.constrain(roles_.translate(constraint, ModeId{0}), initially.origin);
      }
    }
    for (const Predicate& part : model_.modes[0].invariant.parts) {
      if (part.kind != Predicate::Kind::any) builder.constrain(part, model_.origin);
    }
    for (std::size_t i = 0; i < model_.states.size(); ++i) {
      const NetworkVariable& variable = network_.variables[roles_.variable_of_state(i)];
      if (variable.constant && !bounded_somehow(builder.so_far(), i)) {
        throw InputError(
            variable.origin,
            fmt::format("the constant {} is unbounded; give it a value or a range in 'initially'",
                        text::quote(variable.name)));
      }
    }
    model_.initial = builder.finish(initially.origin);
  }

  static bool bounded_somehow(const lp::Polytope& set, std::size_t coordinate) {
    return std::isfinite(set.box[coordinate].radius()) ||
           std::ranges::any_of(set.cuts, [&](const lp::HalfSpace& cut) {
             return cut.normal(static_cast<Eigen::Index>(coordinate)) != 0;
           });
  }

  /// The name of a variable in `constraint` that is an input, depends on one, or is unused.
  [[nodiscard]] std::optional<std::string> not_of_states(const Predicate& constraint) const {
    for (const Predicate* leaf : constraint.leaves()) {
      for (const auto& term : leaf->expression.terms) {
        const auto meaning = roles_.meaning(term.first.index, ModeId{0});
        if (!meaning || meaning->uses(Symbol::Kind::input))
          return network_.variables[term.first.index].name;
      }
    }
    return std::nullopt;
  }

  const Network& network_;
  Automaton automaton_;
  Roles roles_;
  Model& model_;
};

}  // namespace
}  // namespace spaceex

Model read_spaceex(const SpaceExFiles& files, const ReadOptions& options) {
  const spaceex::Config config(files.config, files.config_name);
  const spaceex::Snippet system = config.require("system", "name the component to analyse");
  const spaceex::Network network = spaceex::read_network(files.xml, files.xml_name, system);
  Model model;
  model.name = text::trim(system.text);
  const spaceex::Translator translator(
      network, config.require("initially", "give the initial states"), model);
  spaceex::read_time(config, options, model);

  const Vocabulary vocabulary = translator.vocabulary();
  if (!options.unsafe && (options.needs_specification || config.find("forbidden"))) {
    const spaceex::Snippet forbidden =
        config.require("forbidden", "give the unsafe set with --unsafe");
    model.set_unsafe(parse_predicate(forbidden.text, vocabulary, forbidden.origin));
  }
  if (const auto jumps = config.find("iter-max");
      jumps && !model.transitions.empty() && text::parse_count(jumps->text)) {
    model.warnings.push_back(jumps->origin.locate(
        "iter-max is not applied: every jump up to the time horizon is followed"));
  }
  apply_overrides(model, vocabulary, options);
  return model;
}

}  // namespace dodona::reach::detail
