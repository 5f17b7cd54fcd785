#include <algorithm>
#include <sstream>

#include <fmt/ranges.h>

#include <dodona/report/executions.hpp>
#include <dodona/report/text.hpp>

namespace dodona::report {
namespace {

std::vector<reach::Symbol> symbols_of(const reach::Model& model) {
  using Kind = reach::Symbol::Kind;
  std::vector<reach::Symbol> symbols;
  for (std::size_t i = 0; i < model.states.size(); ++i) symbols.push_back({Kind::state, i});
  for (std::size_t i = 0; i < model.inputs.size(); ++i) symbols.push_back({Kind::input, i});
  for (std::size_t i = 0; i < model.outputs.size(); ++i) symbols.push_back({Kind::output, i});
  return symbols;
}

void print_values(std::ostream& out, const Eigen::VectorXd& values, std::size_t most,
                  const std::vector<std::string>& names = {}) {
  const std::size_t shown = std::min(most, static_cast<std::size_t>(values.size()));
  for (std::size_t i = 0; i < shown; ++i) {
    const double value = values(static_cast<Eigen::Index>(i));
    out << (i == 0 ? "" : ", ") << (names.empty() ? "" : printable(names[i]) + " = ")
        << (most == SIZE_MAX ? fmt::format("{}", value) : fmt::format("{:.6g}", value));
  }
  out << (static_cast<Eigen::Index>(shown) < values.size() ? ", ...\n" : "\n");
}

/// The face onto which an execution is moved back for `jump`, as an equation.
std::string face_text(const reach::Model& model, const reach::Jump& jump, std::size_t face) {
  const reach::Expression value =
      reach::faces_of(model, model.transitions[jump.transition].from).at(face).value;
  return model.print(reach::Predicate{reach::Predicate::Kind::equals_zero, {}, value});
}

}  // namespace

void write_path(JsonWriter& json, const reach::Model& model, const reach::Path& path) {
  if (path.start) json.field("initial_mode", model.modes[*path.start].name);
  json.key("jumps").objects(path.jumps, [&](const reach::Jump& jump) {
    json.field("step", jump.step);
    json.field("transition", jump.transition + 1);
    json.field("from", model.modes[model.transitions[jump.transition].from].name);
    json.field("to", model.modes[model.transitions[jump.transition].to].name);
    if (jump.face) json.field("face", face_text(model, jump, *jump.face));
  });
  json.field("blocked", path.blocked_after.has_value());
  json.field("last_step", path.blocked_after.value_or(reach::Step{model.steps}));
}

void write_execution(JsonWriter& json, const reach::Model& model,
                     const reach::Execution& execution) {
  const auto steps = static_cast<Eigen::Index>(model.steps);
  const auto write_input = [&](Eigen::Index step) {
    json.values(Eigen::VectorXd(execution.inputs.row(step)));
  };
  json.key("initial").values(execution.initial);
  json.key("inputs").array([&] {
    for (Eigen::Index step = 0; step < steps; ++step) write_input(step);
  });
  if (execution.inputs.rows() > steps) {
    json.key("final_input");
    write_input(steps);
  }
  if (model.hybrid() || execution.path.blocked_after) write_path(json, model, execution.path);
}

std::string describe(const reach::Model& model, const reach::Path& path) {
  std::vector<std::string> events;
  if (path.start) events.push_back("begins in " + model.modes[*path.start].name);
  for (const reach::Jump& jump : path.jumps) {
    const reach::Transition& taken = model.transitions[jump.transition];
    events.push_back(fmt::format("step {}: {} -> {}{}", std::size_t{jump.step},
                                 model.modes[taken.from].name, model.modes[taken.to].name,
                                 jump.face ? " on " + face_text(model, jump, *jump.face) : ""));
  }
  if (path.jumps.empty()) events.emplace_back("no jump");
  if (path.blocked_after)
    events.push_back(fmt::format("blocks after step {}", std::size_t{*path.blocked_after}));
  return printable(fmt::format("{}", fmt::join(events, "; ")));
}

void print_execution(std::ostream& out, const reach::Model& model,
                     const reach::Execution& execution, std::size_t most_values) {
  out << "    initial: ";
  print_values(out, execution.initial, most_values, model.states);
  for (std::size_t i = 0; i < std::min(model.inputs.size(), most_values); ++i) {
    out << "    " << printable(model.inputs[i]) << ": ";
    print_values(out, execution.inputs.col(static_cast<Eigen::Index>(i)), most_values);
  }
  if (model.hybrid() || execution.path.blocked_after)
    out << "    path: " << describe(model, execution.path) << '\n';
}

void write_execution(JsonWriter& json, const reach::Model& model,
                     const reach::TimedExecution& execution) {
  json.key("initial").values(execution.initial);
  json.field("initial_mode", model.modes[execution.start].name);
  json.key("events").objects(execution.events, [&](const reach::TimedExecution::Event& event) {
    json.field("time", event.time);
    if (!event.transition) return json.key("input").values(event.input);
    json.field("transition", *event.transition + 1);
    json.field("from", model.modes[model.transitions[*event.transition].from].name);
    json.field("to", model.modes[model.transitions[*event.transition].to].name);
  });
  json.field("time", execution.time);
  json.key("state").values(execution.state);
}

std::string describe(const reach::Model& model, const reach::TimedExecution& execution) {
  constexpr std::size_t most_shown = 8;
  const auto state_text = [&](const Eigen::VectorXd& state) {
    std::ostringstream out;
    print_values(out, state, most_shown, model.states);
    return out.str().substr(0, out.str().size() - 1);
  };
  std::vector<std::string> jumps;
  for (const auto& [time, transition, input] : execution.events) {
    if (transition)
      jumps.push_back(fmt::format("to {} at t = {:.6g}",
                                  model.modes[model.transitions[*transition].to].name, time));
  }
  if (jumps.size() > most_shown) {
    jumps[most_shown - 1] = fmt::format("{} times more", jumps.size() - most_shown + 1);
    jumps.resize(most_shown);
  }
  return fmt::format(
      "An execution begins in {} with {}{}{}. At t = {:.6g} it is unsafe, with {}.{}",
      model.modes[execution.start].name, state_text(execution.initial),
      jumps.empty() ? "" : ", and jumps ", fmt::join(jumps, ", "), execution.time,
      state_text(execution.state), model.inputs.empty() ? "" : " The JSON has its inputs.");
}

std::string csv_heading(const reach::Model& model) {
  std::string line = fmt::format("answer,word,step{}{}", model.step_time() ? ",time" : "",
                                 model.hybrid() ? ",mode" : "");
  for (const reach::Symbol symbol : symbols_of(model))
    line += ',' + text::csv_text(model.name_of(symbol));
  return line + '\n';
}

void write_csv_rows(std::ostream& out, const star::Characterization& result,
                    const reach::Simulator& simulator, const reach::Execution& execution,
                    std::string_view prefix) {
  const reach::Model& model = *result.model;
  std::vector<reach::Expression> columns;
  for (const reach::Symbol symbol : symbols_of(model))
    columns.push_back(model.expand(reach::Expression::of(symbol)));
  const reach::Trajectory run = simulator.run(execution, result.horizon);
  for (reach::Step step; step < run.states.size(); ++step) {
    out << prefix << std::size_t{step};
    if (const auto dt = model.step_time())
      out << fmt::format(",{:.12g}", static_cast<double>(step) * *dt);
    if (model.hybrid()) out << ',' << text::csv_text(model.modes[run.modes[step]].name);
    const bool has_input = static_cast<Eigen::Index>(step) < execution.inputs.rows();
    for (const reach::Expression& value : columns) {
      out << ',';
      if (has_input || !value.uses(reach::Symbol::Kind::input))
        out << fmt::format("{}", simulator.value(value, run, step));
    }
    out << '\n';
  }
}

void write_csv(std::ostream& out, const star::Characterization& result,
               const std::vector<star::detail::Answer>& answers) {
  out << csv_heading(*result.model);
  const reach::Simulator simulator(*result.model);
  for (const star::detail::Answer& answer : answers)
    write_csv_rows(out, result, simulator, answer.execution,
                   fmt::format("{},\"{}\",", answer.name, answer.word.str()));
}

}  // namespace dodona::report
