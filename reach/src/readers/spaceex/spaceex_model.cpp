#include "spaceex_model.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <limits>

#include <fmt/format.h>

#include <dodona/reach/limits.hpp>
#include <dodona/reach/sources.hpp>
#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>

#include "../../description/described.hpp"
#include "../../description/evaluate.hpp"
#include "../../description/matrices.hpp"
#include "../../description/sets.hpp"
#include "../../syntax/times.hpp"
#include "../options.hpp"
#include "initial_set.hpp"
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
      options.dt ? *options.dt
                 : positive_number(config.require("sampling-time", "give one with the option `dt`"),
                                   "sampling-time");
  model.dt = dt;
  if (options.steps) {
    model.steps = *options.steps;
    return;
  }
  const auto global = config.find("global-time-horizon");
  const bool total = global && text::parse_number(global->text) > 0;  // -1 stands for none.
  const Snippet entry =
      total ? *global
            : config.require("time-horizon", "give the last step with the option `steps`");
  const double horizon = positive_number(entry, "time-horizon");
  if (!total && !model.transitions.empty()) {
    model.warnings.push_back(entry.origin.locate(
        "time-horizon is taken as the total time, while SpaceEx restarts it at "
        "each jump; give the total as global-time-horizon, or use the option `steps`"));
  }
  const double steps = std::floor(snapped(horizon / dt));
  if (steps < 1) {
    throw InputError(entry.origin, fmt::format("the sampling time {} is above the time-horizon {}; "
                                               "give a smaller one with the option `dt`",
                                               dt, horizon));
  }
  if (steps > limit::steps) {
    throw InputError(entry.origin, fmt::format("{} steps are more than the limit of {}; raise the "
                                               "option `dt`, or give the option `steps`",
                                               steps, limit::steps));
  }
  model.steps = static_cast<std::size_t>(steps);
  model.overhang = snapped(horizon / dt) - steps;
}

/// Writes a composed automaton into a model.
class Translator {
public:
  Translator(const Network& network, Automaton automaton, const Snippet& initially, Model& model)
      : network_(network),
        automaton_(std::move(automaton)),
        roles_(network, automaton_, model),
        model_(model) {
    model.origin = automaton_.modes[0].origin;
    for (ModeId mode; mode < automaton_.modes.size(); ++mode) add_mode(mode);
    for (const ProductEdge& edge : automaton_.edges) add_transition(edge);
    read_inputs();
    read_initial_set(network, automaton_, roles_, initially.origin, model);
  }

  [[nodiscard]] Vocabulary vocabulary() const {
    const auto meaning = [this](std::size_t variable) {
      const auto symbol = roles_.symbol(variable);
      if (symbol && (symbol->kind == Symbol::Kind::output || !roles_.defined_somewhere(variable)))
        return Expression::of(*symbol);
      if (automaton_.constants.contains(variable))
        return Expression{{}, automaton_.constants.at(variable)};
      // It stands behind the outputs until by_mode() gives it its meanings.
      return Expression::of({Symbol::Kind::output, model_.outputs.size() + variable});
    };
    Vocabulary names =
        global_vocabulary(network_, meaning, [this](std::size_t instance, std::size_t location) {
          Predicate any = Predicate::constant(false);
          for (ModeId mode; mode < automaton_.modes.size(); ++mode) {
            if (automaton_.modes[mode].locations[instance] == location)
              any.parts.push_back(Predicate::in_mode(mode));
          }
          return any.parts.size() == 1 ? any.parts.front() : any;
        });
    names.finish = [this](const Predicate& whole) {
      return whole.map([this](const Predicate& leaf) { return by_mode(leaf); });
    };
    return names;
  }

private:
  /// A constraint on variables that each mode defines in its own way, as one case for each mode.
  [[nodiscard]] Predicate by_mode(const Predicate& leaf) const {
    const auto varies = [&](Symbol symbol) {
      return symbol.kind == Symbol::Kind::output && symbol.index >= model_.outputs.size();
    };
    if (leaf.expression.terms.empty() || !varies(leaf.expression.terms.rbegin()->first))
      return leaf;
    Predicate cases = Predicate::constant(false);
    for (ModeId mode; mode < model_.modes.size(); ++mode) {
      const Predicate here = leaf.substitute([&](Symbol symbol) {
        return varies(symbol)
                   ? roles_.translate(network_variable(symbol.index - model_.outputs.size()), mode)
                   : Expression::of(symbol);
      });
      cases.parts.push_back({Predicate::Kind::all, {Predicate::in_mode(mode), here}});
    }
    return cases;
  }

  Dynamics dynamics_of(ModeId id) {
    const ProductMode& mode = automaton_.modes[id];
    const std::size_t states = model_.states.size();
    MatrixBuilder a(states, states, mode.origin);
    MatrixBuilder b(states, model_.inputs.size(), mode.origin);
    Eigen::VectorXd c = Eigen::VectorXd::Zero(static_cast<Eigen::Index>(states));
    for (std::size_t row = 0; row < states && !mode.terminal; ++row) {
      const std::size_t variable = roles_.variable_of_state(row);
      if (roles_.is_parameter(variable) || roles_.definitions(id).contains(variable)) continue;
      if (!mode.flow.contains(variable)) {
        if (!held_.insert(variable).second) continue;
        model_.warnings.push_back(
            mode.origin.locate(fmt::format("{} has no flow in the location {}; it is held wherever "
                                           "it has none, while SpaceEx lets it change freely",
                                           model_.states[row], text::quote(mode.name))));
        continue;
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
    transition.urgent = edge.urgent;
    // A state that its mode has defined leaves with that value.
    Equations reset = edge.reset;
    for (const auto& defined : roles_.definitions(edge.from)) {
      const auto symbol = roles_.symbol(defined.first);
      if (symbol && symbol->kind == Symbol::Kind::state) reset.insert(defined);
    }
    for (const auto& [variable, value] : reset) {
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

  [[nodiscard]] lp::Polytope input_set_of(ModeId id, const std::vector<bool>& used) const {
    const Origin& origin = automaton_.modes[id].origin;
    SetBuilder builder(Symbol::Kind::input, model_.inputs,
                       "the input set of the location " + text::quote(model_.modes[id].name));
    builder.constrain(model_.modes[id].input_constraint, origin);
    for (const std::size_t choice : automaton_.choices)
      builder.bound(roles_.symbol(choice).value().index, {0, 1});
    for (std::size_t i = 0; i < used.size(); ++i) {
      if (!used[i]) builder.bound(i, {});
    }
    return builder.finish(origin);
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
      const std::vector<bool> used = inputs_used(id);
      lp::Polytope set;
      try {
        set = input_set_of(id, used);
      } catch (const EmptySet&) {
        if (shared || std::ranges::count(automaton_.starts, id, &Start::mode) > 0) throw;
        model_.modes[id].invariant.parts = {Predicate::constant(false)};  // It cannot be entered.
        continue;
      }
      for (std::size_t i = 0; i < used.size(); ++i) {
        lp::Interval& side = model_.input_set.box[i];
        if (used[i])
          side = {std::min(side.low, set.box[i].low), std::max(side.high, set.box[i].high)};
      }
      if (shared) model_.input_set.cuts = set.cuts;
    }
    for (lp::Interval& side : model_.input_set.box)
      side = side.low > side.high ? lp::Interval{} : side;
    for (Mode& mode : model_.modes)
      mode.input_constraint = shared ? Predicate{} : mode.input_constraint;
  }

  const Network& network_;
  Automaton automaton_;
  Roles roles_;
  Model& model_;
  std::set<std::size_t> held_;
};

/// A purely discrete automaton gets a clock, since a model needs a state.
void add_clock_if_stateless(Network& network, Automaton& automaton) {
  if (std::ranges::any_of(automaton.modes,
                          [](const ProductMode& mode) { return !mode.flow.empty(); }))
    return;
  const std::size_t clock = network.variables.size();
  network.variables.push_back({"#time", false, automaton.modes[0].origin});
  for (ProductMode& mode : automaton.modes) mode.flow[clock] = {{}, 1};
  for (Start& start : automaton.starts) {
    start.condition = {
        Predicate::Kind::all,
        {start.condition, {Predicate::Kind::equals_zero, {}, network_variable(clock)}}};
  }
}

}  // namespace
}  // namespace spaceex

Model read_spaceex(const SpaceExFiles& files, const ReadOptions& options) {
  if (!options.set.empty())
    throw InputError({option_named("set")}, "unknown parameter " +
                                                text::quote(options.set.begin()->first) +
                                                "; only a YAML model has parameters");
  const spaceex::Config config(files.config, files.config_name);
  Description question = overridden(Description(), options);
  const spaceex::Snippet system = config.require("system", "name the component to analyse");
  spaceex::Network network = spaceex::read_network(files.xml, files.xml_name, system);
  const spaceex::Snippet initially = config.require("initially", "give the initial states");
  spaceex::Automaton automaton = spaceex::compose(network, initially);
  spaceex::add_choices(network, automaton);
  spaceex::add_clock_if_stateless(network, automaton);
  for (const spaceex::ProductEdge& edge : automaton.edges) {
    if (options.jumps != Jumps::sampled || !automaton.modes[edge.from].terminal) continue;
    throw InputError(
        automaton.modes[edge.from].origin,
        "a transition out of a location whose flow is false needs the option `jumps` crossing");
  }
  Model model;
  model.name = std::filesystem::path(files.xml_name).stem().string();
  model.jumps = Jumps::crossing;
  model.warnings = network.warnings;
  model.warnings.insert(model.warnings.end(), automaton.warnings.begin(), automaton.warnings.end());
  const spaceex::Translator translator(network, std::move(automaton), initially, model);
  spaceex::read_time(config, options, model);

  const Vocabulary vocabulary = translator.vocabulary();
  if (!options.unsafe && (options.needs_specification || config.find("forbidden"))) {
    const spaceex::Snippet forbidden =
        config.require("forbidden", "give the unsafe set with the option `unsafe`");
    Node unsafe = *Node::of(forbidden.text, forbidden.origin.source);
    unsafe.line = forbidden.origin.line;
    question = overridden(
        Description().set("unsafe", Described::entry(std::make_shared<const Node>(unsafe))),
        options);
  }
  if (const auto jumps = config.find("iter-max");
      jumps && !model.transitions.empty() && text::parse_count(jumps->text)) {
    model.warnings.push_back(jumps->origin.locate(
        "iter-max is not applied: every jump up to the time horizon is followed"));
  }
  read_question(Described::root(question), vocabulary, {}, false, model);
  model.jumps = options.jumps.value_or(model.jumps);
  model.validate();
  return options.scale ? scaled(std::move(model), *options.scale) : model;
}

}  // namespace dodona::reach::detail
