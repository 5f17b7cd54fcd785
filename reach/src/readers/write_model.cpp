#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <dodona/reach/detail/source.hpp>
#include <dodona/reach/model_file.hpp>
#include <dodona/text/write.hpp>

#include "../description/sets.hpp"
#include "write_keys.hpp"

namespace dodona::reach {
namespace {

using text::json_string;

/// Numbers are written in the shortest form that reads back to the same double.
class YamlWriter {
public:
  explicit YamlWriter(const Model& model) : model_(model) {}

  std::string write() {
    line("format: 1");
    if (!model_.name.empty()) line("name: {}", json_string(model_.name));
    line("time: {}", model_.dt ? "continuous" : "discrete");
    if (const auto step_time = model_.step_time()) line("dt: {}", *step_time);
    if (model_.overhang > 0) {
      const double steps = static_cast<double>(model_.steps) + model_.overhang;
      line("horizon: {:.14g}", steps * model_.dt.value_or(1));
    } else {
      line("steps: {}", model_.steps);
    }
    if (!model_.parameters.empty()) line("parameters:  # Only formulas still read these.");
    for (const Parameter& one : model_.parameters)
      line("  {}: {}", json_string(one.name), one.value);
    names("states", model_.states);
    names("inputs", model_.inputs);
    automaton();
    if (model_.jumps == Jumps::crossing) line("jumps: crossing");
    if (!model_.outputs.empty()) line("outputs:");
    for (const auto& [name, value] : model_.outputs)
      line("  {}: {}", json_string(name), quoted(value));
    set("", "initial", model_.initial, Symbol::Kind::state);
    inputs();
    if (model_.input_mode == InputMode::constant) line("input_mode: constant");
    input_kinds();
    updates();
    if (model_.epsilon != lp::tolerance::default_epsilon) line("epsilon: {}", model_.epsilon);
    question();
    return std::move(out_);
  }

private:
  template <class... Arguments>
  void line(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
    out_ += fmt::format(format, std::forward<Arguments>(arguments)...) + '\n';
  }

  template <class Printable>
  [[nodiscard]] std::string quoted(const Printable& value) const {
    return json_string(model_.print(value));
  }

  void names(std::string_view key, std::vector<std::string> listed) {
    for (std::string& name : listed) name = json_string(name);
    if (!listed.empty()) line("{}: [{}]", key, fmt::join(listed, ", "));
  }

  void matrix(std::string_view indent, std::string_view key, const Sparse& values) {
    line("{}{}:{}", indent, key, detail::write_matrix(values, std::string(indent) + "  "));
  }

  void dynamics(std::string_view indent, const Dynamics& dynamics) {
    matrix(indent, "A", dynamics.a);
    if (dynamics.b.cols() > 0) matrix(indent, "B", dynamics.b);
    const std::vector<double> c(dynamics.c.begin(), dynamics.c.end());
    if (!dynamics.c.isZero(0)) line("{}c: [{}]", indent, fmt::join(c, ", "));
  }

  void automaton() {
    const Mode& first = model_.modes.front();
    if (!model_.hybrid() && first.name == "main" && first.invariant.is_true() &&
        first.input_constraint.is_true() && !first.terminal && model_.starts.empty()) {
      return dynamics("", first.dynamics);
    }
    const auto mode_name = [&](ModeId mode) { return json_string(model_.modes[mode].name); };
    line("modes:");
    for (const Mode& mode : model_.modes) {
      line("  {}:", json_string(mode.name));
      dynamics("    ", mode.dynamics);
      if (!mode.invariant.is_true()) line("    invariant: {}", quoted(mode.invariant));
      if (!mode.input_constraint.is_true())
        line("    input_constraint: {}", quoted(mode.input_constraint));
      if (mode.terminal) line("    terminal: true");
    }
    if (!model_.transitions.empty()) line("transitions:");
    for (const Transition& transition : model_.transitions) {
      line("  - from: {}\n    to: {}", mode_name(transition.from), mode_name(transition.to));
      if (!transition.guard.is_true()) line("    guard: {}", quoted(transition.guard));
      if (transition.urgent) line("    urgent: true");
      if (!transition.reset.empty()) reset(transition.reset);
    }
    if (model_.starts.empty()) return line("initial_mode: {}", mode_name(model_.initial_mode));
    line("initial_mode:");
    const bool plain = std::ranges::all_of(model_.starts, &Predicate::is_true, &Start::condition);
    for (const auto& [mode, condition] : model_.starts)
      plain ? line("  - {}", mode_name(mode))
            : line("  {}: {}", mode_name(mode), quoted(condition));
  }

  void set(const std::string& indent, std::string_view key, const lp::Polytope& polytope,
           Symbol::Kind kind) {
    if (polytope.box.empty()) return;
    line("{}{}:", indent, key);
    if (const auto& shape = polytope.zonotope) {
      matrix(indent + "  ", "center", shape->center.transpose().sparseView());
      if (shape->generators.size() == 0) return line("{}  generators: []", indent);
      matrix(indent + "  ", "generators", shape->generators.transpose().sparseView());
    } else if (polytope.cuts.empty()) {
      for (std::size_t i = 0; i < polytope.dimension(); ++i) {
        line("{}  {}: [{}, {}]", indent, json_string(model_.name_of({kind, i})),
             polytope.box[i].low, polytope.box[i].high);
      }
    } else {
      for (const Predicate& constraint : detail::constraints_of(polytope, kind))
        line("{}  - {}", indent, quoted(constraint));
    }
  }

  void inputs() {
    if (model_.input_schedule.empty() || model_.inputs.empty())
      return set("", "input_set", model_.input_set, Symbol::Kind::input);
    line("input_schedule:");
    for (const Phase& phase : model_.input_schedule) {
      line("  - from: {}", std::size_t{phase.from});
      set("    ", "set", phase.set, Symbol::Kind::input);
    }
  }

  void reset(const std::vector<Assignment>& assignments) {
    line("    reset:{}", assignments.empty() ? " {}" : "");
    for (const auto& [state, value] : assignments)
      line("      {}: {}", json_string(model_.states[state]), quoted(value));
  }

  void input_kinds() {
    using Shape = InputKind::Shape;
    if (!model_.input_kinds.empty()) line("input_mode:");
    for (std::size_t i = 0; const auto& [shape, rate, steps] : model_.input_kinds) {
      line("  {}: {}", json_string(model_.inputs[i++]),
           shape == Shape::limited ? fmt::format("{{rate: {}}}", rate)
           : shape == Shape::pulse ? fmt::format("{{pulse: {} steps}}", steps)
           : shape == Shape::step  ? "step"
                                   : "varying");
    }
  }

  void updates() {
    if (!model_.updates.empty()) line("updates:");
    for (const Update& update : model_.updates) {
      line("  - every: {}\n    from: {}", update.period, update.offset);
      if (!update.kinks.empty()) line("    kinks:");
      for (const auto& [argument, gated] : update.kinks)
        line("      - [{}{}]", quoted(argument), gated ? ", " + quoted(*gated) : "");
      reset(update.reset);
    }
    if (!model_.signals.empty()) line("signals:");
    for (const auto& [state, limits] : model_.signals) {
      line("  {}: [{}]", json_string(model_.states[state]),
           limits ? fmt::format("{}, {}", limits->low, limits->high) : "");
    }
  }

  void question() {
    // `unsafe` follows a later change of steps, which a written-out formula would not.
    if (model_.proposition_names() == std::vector<std::string>{"p"} &&
        model_.specification.text == model_.never_p()) {
      return line("unsafe: {}", quoted(model_.propositions[0].predicate));
    }
    if (!model_.propositions.empty()) line("propositions:");
    for (const auto& [name, predicate] : model_.propositions)
      line("  {}: {}", json_string(name), quoted(predicate));
    if (!model_.propositions.empty() || model_.specification.text != Specification{}.text) {
      line("spec: {}", json_string(model_.specification.text));
    }
  }

  const Model& model_;
  std::string out_;
};

}  // namespace

std::string write_model(const Model& model) {
  model.validate();
  return YamlWriter(model).write();
}

std::string write_source(const Model& model, Arrays* arrays) {
  return model.written ? detail::write_keys(model.written->description().keys(), arrays)
                       : write_model(model);
}

std::string write_description(const Description& description) {
  return detail::write_keys(description.keys(), nullptr);
}

}  // namespace dodona::reach
