#include "evaluate.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include <dodona/reach/limits.hpp>
#include <dodona/reach/sources.hpp>
#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>

#include "../syntax/formulas.hpp"
#include "../syntax/noise.hpp"
#include "../syntax/times.hpp"
#include "automaton.hpp"
#include "described.hpp"
#include "schedule.hpp"
#include "system.hpp"
#include "updates.hpp"

namespace dodona::reach::detail {
namespace {

constexpr std::size_t model_format = 1;

std::vector<std::string> model_keys() {
  const auto keys = text::fields(
      "format name parameters time dt steps horizon states inputs A B c C D outputs initial "
      "input_set input_schedule input_mode unsafe propositions spec epsilon modes transitions "
      "initial_mode jumps equations controller networks updates signals scale");
  return {keys.begin(), keys.end()};
}

class Evaluator {
public:
  Evaluator(const Description& description, Fit fit, const Cell* cell)
      : description_(description),
        root_(Described::root(description)),
        matrices_(Described::files(description)),
        fit_(fit),
        cell_(cell) {}

  OuterModel read_outer() {
    Model model = read(false);
    return {std::move(model), std::move(system_.radius), std::move(schedule_.spans),
            cell_->noise.bounds(), schedule_.reads_time};
  }

  Model read(bool needs_specification) {
    if (root_.kind == Node::Kind::null) root_.fail("the file holds no model");
    check_format();
    root_.allow_only(model_keys(), "the model");
    model_.semantics = Described::semantics(description_);
    const Parameters parameters(root_.find("parameters"), Described::set_parameters(description_),
                                cell_,
                                {.semantics = model_.semantics, .warnings = &model_.warnings});
    constants_ = parameters.constants();
    model_.parameters = parameters.values();
    if (const Node* name = root_.find("name")) model_.name = name->as_text("name");
    read_time();
    const std::vector<ModeSource> modes = mode_sources(root_);
    system_ = read_system(root_, modes, constants_, matrices_, model_);
    vocabulary_ = vocabulary_of(model_, constants_);
    read_updates(root_, vocabulary_, model_);
    read_sets();
    // Invariants only take executions away, so a model that stands for many can do without them.
    if (cell_ == nullptr) read_automaton(root_, modes, vocabulary_, model_);
    read_question(root_, vocabulary_, constants_, needs_specification, model_);
    if (const MatrixFiles* files = Described::files(description_)) files->report_to(model_);
    if (cell_ == nullptr) model_.validate();
    std::ranges::copy(parameters.warnings(model_.specification.text),
                      std::back_inserter(model_.warnings));
    return std::move(model_);
  }

private:
  void check_format() const {
    const Node* format = root_.find("format");
    if (format != nullptr && format->as_number("format") != model_format) {
      format->fail(fmt::format(
          "format {} is not known here; this Dodona reads format {}, so use a newer one",
          format->text, model_format));
    }
  }

  void read_time() {
    const bool continuous = root_.require("time", "say discrete or continuous")
                                .as_choice("time", {"discrete", "continuous"}) == 1;
    std::optional<double>& step_time = continuous ? model_.dt : model_.period;
    if (const Node* dt = root_.find("dt")) step_time = read_dt(*dt, "dt");
    const Node* controller = root_.find("controller");
    const Node* period = controller != nullptr ? controller->find("period") : nullptr;
    if (!step_time && period != nullptr && (continuous || names_a_unit(period->text)))
      step_time = read_dt(*period, "the period");
    if (continuous && !step_time && controller != nullptr)
      static_cast<void>(controller->require("period", "say how often the code runs"));
    if (continuous && !step_time)
      static_cast<void>(root_.require("dt", "give the sampling time, or the option `dt`"));
    model_.steps = read_steps();
  }

  [[nodiscard]] double read_dt(const Node& value, const std::string& what) const {
    double dt = 0;
    if (names_a_unit(value.as_text(what))) {
      Tokens tokens(value.text, value.origin());
      dt = read_seconds(tokens, constants_);
      tokens.expect_end();
    } else {
      dt = value.as_number(what, constants_);
    }
    if (dt <= 0) value.fail(what + " must be above 0");
    return dt;
  }

  std::size_t read_steps() {
    const Node* horizon = root_.find("horizon");
    if (horizon == nullptr) {
      return root_.require("steps", "give the last step, 'horizon', or the option `steps`")
          .as_count("steps", limit::steps, constants_);
    }
    if (root_.find("steps") != nullptr)
      horizon->fail("horizon stands in place of steps; give only one");
    Tokens tokens(horizon->as_text("horizon"), horizon->origin());
    const double exact = read_moment(tokens, model_, constants_, Plain::time);
    tokens.expect_end();
    const double steps = std::floor(exact);
    if (steps > limit::steps) {
      horizon->fail(
          fmt::format("{} steps are more than the limit of {}; raise dt", steps, limit::steps));
    }
    if (steps != exact) {
      model_.warnings.push_back(horizon->origin().locate(
          fmt::format("the horizon is no whole number of steps, so the last is at time {:.6g}",
                      steps * model_.step_time().value_or(1))));
    }
    if (model_.dt && model_.semantics == Semantics::current) model_.overhang = exact - steps;
    return static_cast<std::size_t>(steps);
  }

  void read_sets() {
    const Node* scale = root_.find("scale");
    const double factor = scale != nullptr ? scale->as_number("scale", constants_) : 1;
    if (factor < 0) scale->fail("scale must be 0 or more");
    // The nominal point of a set around several is not theirs.
    Vocabulary numbers = constants_;
    numbers.value = [&](const std::string& name) {
      std::optional<Expression> value = constants_.value(name);
      if (factor != 1 && value && value->uses(Symbol::Kind::noise))
        scale->fail("a set that reads a parameter with a range cannot be scaled");
      return value;
    };
    SetForm form{model_, Symbol::Kind::state, "initial", fit_, numbers, matrices_};
    form.covered.resize(system_.given);
    model_.initial =
        extended(read_set(root_.require("initial", "give the set of initial states"), form),
                 model_.states.size(), system_.copies);
    if (factor != 1) model_.initial = scaled(model_.initial, factor);
    const Node* mode = root_.find("input_mode");
    if (mode != nullptr) read_input_kinds(*mode, constants_, model_);
    const Node* given = given_inputs(root_);
    if (given == nullptr && model_.inputs.empty()) return;
    const char* const key =
        root_.find("input_schedule") != nullptr ? "input_schedule" : "input_set";
    if (model_.inputs.empty() && !given->items.empty())
      given->fail(fmt::format("{} is given, but there are no inputs; is B missing?", key));
    const bool further = model_.semantics == Semantics::before_0_4;
    const Timing timing = cell_ != nullptr && cell_->parts > 0
                              ? Timing{cell_->end, cell_->parts, true}
                              : Timing{static_cast<double>(model_.steps + (further ? 1 : 0))};
    schedule_ =
        read_schedule(root_, {model_, Symbol::Kind::input, key, fit_, numbers, matrices_}, timing);
    if (factor != 1 && timing.flowing && schedule_.reads_time)
      scale->fail("in dense time, a set that reads the time cannot be scaled");
    for (InputSpan& span : schedule_.spans) {
      if (factor != 1) span.set = scaled(span.set, factor);
    }
    std::ranges::copy(schedule_.warnings, std::back_inserter(model_.warnings));
    if (schedule_.spans.size() == 1 && !schedule_.reads_time) {
      model_.input_set = schedule_.spans.front().set;
    } else if (model_.input_mode == InputMode::constant) {
      mode->fail("a constant input can neither follow a schedule nor read the time");
    } else {
      model_.set_input_schedule(schedule_.phases());
    }
  }

  const Description& description_;
  const Node& root_;
  MatrixReader matrices_;
  Fit fit_;
  const Cell* cell_;
  Schedule schedule_{{InputSpan{}}};
  Model model_;
  System system_;
  Vocabulary constants_;
  Vocabulary vocabulary_;
};

}  // namespace

Model evaluate(const Description& description, Fit fit, bool needs_specification) {
  return Evaluator(description, fit, nullptr).read(needs_specification);
}

OuterModel evaluate(const Description& description, const Cell& cell) {
  return Evaluator(description, Fit::tight, &cell).read_outer();
}

void read_question(const Node& root, const Vocabulary& names, const Vocabulary& constants,
                   bool needs_specification, Model& model) {
  if (const Node* epsilon = root.find("epsilon")) {
    model.epsilon = epsilon->as_number("epsilon", constants);
    if (model.epsilon <= 0 || model.epsilon >= 1) epsilon->fail("epsilon must lie between 0 and 1");
  }
  const Node* unsafe = root.find("unsafe");
  const Node* propositions = root.find("propositions");
  const Node* spec = root.find("spec");
  if (unsafe != nullptr && (propositions != nullptr || spec != nullptr))
    unsafe->fail("unsafe stands for both propositions and spec; give either it or them");
  if (unsafe != nullptr) return model.set_unsafe(read_predicate(unsafe, "unsafe", names));
  if (propositions != nullptr) {
    for (const auto& [key, value] : propositions->as_map("propositions")) {
      model.propositions.push_back(
          {key->as_name(), read_predicate(value.get(), "a proposition", names)});
    }
  }
  if (spec != nullptr)
    return set_specification(model, spec->as_text("spec"), constants, spec->origin());
  if (needs_specification) {
    root.fail(
        "the model asks nothing: give 'unsafe', or 'propositions' and 'spec', or use the option "
        "`unsafe`");
  }
}

}  // namespace dodona::reach::detail
