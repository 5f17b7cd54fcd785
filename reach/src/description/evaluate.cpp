#include "evaluate.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include <fmt/core.h>

#include <dodona/reach/limits.hpp>
#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>

#include "../syntax/formulas.hpp"
#include "../syntax/noise.hpp"
#include "../syntax/times.hpp"
#include "automaton.hpp"
#include "described.hpp"
#include "schedule.hpp"

namespace dodona::reach::detail {
namespace {

constexpr std::size_t model_format = 1;

std::vector<std::string> model_keys() {
  const auto keys = text::fields(
      "format name parameters time dt steps horizon states inputs A B c C D outputs initial "
      "input_set input_schedule input_mode unsafe propositions spec epsilon modes transitions "
      "initial_mode jumps");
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
    const ModeSource mode = mode_sources(root_).front();
    const auto states = std::ssize(model.states);
    Dynamics radius{matrices_.radius_of(mode.find("A"), states, states),
                    matrices_.radius_of(mode.find("B"), states, std::ssize(model.inputs)),
                    matrices_.radius_of(mode.find("c"), states, 1).toDense()};
    return {std::move(model), std::move(radius), std::move(schedule_.spans), cell_->noise.bounds(),
            schedule_.reads_time};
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
    for (const Parameter& parameter : model_.parameters) symbols_.insert(parameter.name);
    if (const Node* name = root_.find("name")) model_.name = name->as_text("name");
    read_time();
    const std::vector<ModeSource> modes = mode_sources(root_);
    read_dynamics(modes);
    read_outputs();
    vocabulary_ = vocabulary_of(model_, constants_);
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
    if (const Node* dt = root_.find("dt")) step_time = read_dt(*dt);
    if (continuous && !step_time)
      static_cast<void>(root_.require("dt", "give the sampling time, or the option `dt`"));
    model_.steps = read_steps();
  }

  [[nodiscard]] double read_dt(const Node& value) const {
    double dt = 0;
    if (names_a_unit(value.as_text("dt"))) {
      Tokens tokens(value.text, value.origin());
      dt = read_seconds(tokens, constants_);
      tokens.expect_end();
    } else {
      dt = value.as_number("dt", constants_);
    }
    if (dt <= 0) value.fail("dt must be above 0");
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

  /// A new name for a state, an input or an output.
  std::string declare(const std::string& name, const Node& where) {
    if (!symbols_.insert(name).second)
      where.fail("the name " + text::quote(name) + " is used twice");
    return name;
  }

  std::vector<std::string> read_names(const Node* list, std::string_view what,
                                      std::string_view prefix, Eigen::Index count) {
    std::vector<std::string> names;
    if (list == nullptr) {
      for (const std::string& name : numbered_names(prefix, static_cast<std::size_t>(count)))
        names.push_back(declare(name, root_));
    } else if (list->kind == Node::Kind::scalar) {
      for (const std::string_view name : text::fields(list->as_name(), ", "))
        names.push_back(declare(std::string(name), *list));
    } else {
      for (const Node::Ref& item : list->as_list(what))
        names.push_back(declare(item->as_name(), *item));
    }
    if (list != nullptr && names.size() > limit::states) {
      list->fail(
          fmt::format("{} {} are more than the limit of {}", names.size(), what, limit::states));
    }
    return names;
  }

  /// A matrix with one row for each of `rows`. A flat list of that length is one column.
  Sparse read_rows(const Node& value, std::string_view name, std::size_t rows,
                   std::string_view noun) {
    Sparse matrix = matrices_.read(value, name, constants_, {.rows = rows});
    const auto wanted = static_cast<Eigen::Index>(rows);
    if (matrix.rows() == 1 && matrix.cols() == wanted) return matrix.transpose();
    if (matrix.rows() != wanted)
      value.fail(
          fmt::format("{} has {} rows, but there are {} {}", name, matrix.rows(), rows, noun));
    return matrix;
  }

  static void require_columns(const Sparse& matrix, const Node& value, std::string_view name,
                              std::size_t columns, std::string_view noun) {
    if (matrix.cols() != static_cast<Eigen::Index>(columns)) {
      value.fail(fmt::format("{} has {} columns, but there are {} {}", name, matrix.cols(), columns,
                             noun));
    }
  }

  Sparse read_a(const ModeSource& mode) {
    const Node* value = mode.find("A");
    if (value == nullptr) mode.own->fail("the key 'A' is missing: give the system matrix");
    Sparse a = matrices_.read(*value, "A", constants_, {.square = true});
    if (a.rows() != a.cols() || a.rows() == 0) {
      value->fail(
          fmt::format("A must be square, but has {} rows and {} columns", a.rows(), a.cols()));
    }
    if (model_.modes.empty()) {
      model_.origin = value->origin();
      model_.states = read_names(root_.find("states"), "states", "x", a.rows());
    }
    if (a.rows() != std::ssize(model_.states)) {
      value->fail(
          fmt::format("A has {} rows, but there are {} states", a.rows(), model_.states.size()));
    }
    return a;
  }

  Sparse read_d(const Node& value) {
    const Node* c = root_.find("C");
    if (c == nullptr) value.fail("D needs C");
    return matrices_.read(value, "D", constants_,
                          {.rows = matrices_.read(*c, "C", constants_).rows()});
  }

  /// As in MATLAB, a lone 0 is a D of any size.
  bool is_lone_zero(const Node& value) {
    const Sparse matrix = read_d(value);
    return matrix.size() <= 1 && matrix.nonZeros() == 0 &&
           matrices_.radius_of(&value, 1, 1).nonZeros() == 0;
  }

  void read_dynamics(const std::vector<ModeSource>& modes) {
    Eigen::Index inputs = 0;
    for (const ModeSource& mode : modes) {
      Dynamics dynamics{read_a(mode), {}, Eigen::VectorXd::Zero(std::ssize(model_.states))};
      if (const Node* b = mode.find("B"))
        dynamics.b = read_rows(*b, "B", model_.states.size(), "states");
      if (const Node* c = mode.find("c")) {
        const Sparse column = read_rows(*c, "c", model_.states.size(), "states");
        if (column.cols() != 1) c->fail("c must be one list, with a number for each state");
        dynamics.c = column.toDense();
      }
      if (inputs == 0) inputs = dynamics.b.cols();
      model_.modes.push_back({mode.name, std::move(dynamics)});
    }
    if (const Node* d = root_.find("D");
        d != nullptr && inputs == 0 && (!is_lone_zero(*d) || given_inputs() != nullptr))
      inputs = read_d(*d).cols();
    model_.inputs = read_names(root_.find("inputs"), "inputs", "u", inputs);
    for (std::size_t i = 0; i < modes.size(); ++i) {
      Sparse& b = model_.modes[i].dynamics.b;
      if (const Node* value = modes[i].find("B")) {
        require_columns(b, *value, "B", model_.inputs.size(), "inputs");
      } else {
        b.resize(std::ssize(model_.states), std::ssize(model_.inputs));
      }
    }
  }

  void add_output_terms(const Sparse& matrix, const Node& value, Symbol::Kind kind) {
    const Sparse radius = matrices_.radius_of(&value, matrix.rows(), matrix.cols());
    for (Eigen::Index row = 0; row < matrix.rows(); ++row) {
      Expression& output = model_.outputs[static_cast<std::size_t>(row)].value;
      const auto symbol = [kind](const Sparse::InnerIterator& entry) {
        return Expression::of({kind, static_cast<std::size_t>(entry.col())});
      };
      for (Sparse::InnerIterator entry(matrix, row); entry; ++entry)
        output.add(entry.value(), symbol(entry));
      for (Sparse::InnerIterator entry(radius, row); entry; ++entry) {
        Noise& noise = cell_->noise;
        output.add(1, noise.product(noise.within({-entry.value(), entry.value()}), symbol(entry)));
      }
    }
  }

  /// The rows of C and D. `names`, if given, replaces y1, y2, ...
  void read_output_matrices(const Node& c, const Node* names) {
    const Sparse matrix = matrices_.read(c, "C", constants_);
    require_columns(matrix, c, "C", model_.states.size(), "states");
    for (std::string& name : read_names(names, "outputs", "y", matrix.rows()))
      model_.outputs.push_back({std::move(name), {}});
    if (matrix.rows() != std::ssize(model_.outputs)) {
      c.fail(fmt::format("C has {} rows, but there are {} outputs", matrix.rows(),
                         model_.outputs.size()));
    }
    add_output_terms(matrix, c, Symbol::Kind::state);
    if (const Node* d = root_.find("D"); d != nullptr && !is_lone_zero(*d)) {
      const Sparse feedthrough = read_rows(*d, "D", model_.outputs.size(), "rows in C");
      require_columns(feedthrough, *d, "D", model_.inputs.size(), "inputs");
      add_output_terms(feedthrough, *d, Symbol::Kind::input);
    }
  }

  void read_outputs() {
    const Node* outputs = root_.find("outputs");
    const Node* c = root_.find("C");
    const bool names_rows = c != nullptr && outputs != nullptr && outputs->kind != Node::Kind::map;
    if (c != nullptr) read_output_matrices(*c, names_rows ? outputs : nullptr);
    if (const Node* d = root_.find("D"); d != nullptr && c == nullptr) read_d(*d);
    if (outputs == nullptr || names_rows) return;

    // Each output may use those above it.
    Vocabulary growing = vocabulary_of(model_, constants_);
    std::map<std::string, Expression> defined;
    growing.value = [&defined, known = growing.value](const std::string& name) {
      const auto found = defined.find(name);
      return found == defined.end() ? known(name) : found->second;
    };
    for (const auto& [key, value] : outputs->as_map("outputs")) {
      const Expression meaning =
          model_.expand(parse_expression(value->as_text("an output"), growing, value->origin()));
      model_.outputs.push_back({declare(key->as_name(), *key), meaning});
      defined[key->text] = meaning;
    }
  }

  [[nodiscard]] const Node* given_inputs() const {
    const Node* schedule = root_.find("input_schedule");
    return schedule != nullptr ? schedule : root_.find("input_set");
  }

  void read_sets() {
    model_.initial =
        read_set(root_.require("initial", "give the set of initial states"),
                 {model_, Symbol::Kind::state, "initial", fit_, constants_, matrices_});
    const Node* mode = root_.find("input_mode");
    if (mode != nullptr && mode->as_choice("input_mode", {"varying", "constant"}) == 1)
      model_.input_mode = InputMode::constant;
    const Node* given = given_inputs();
    if (given == nullptr && model_.inputs.empty()) return;
    const char* const key =
        root_.find("input_schedule") != nullptr ? "input_schedule" : "input_set";
    if (model_.inputs.empty() && !given->items.empty())
      given->fail(fmt::format("{} is given, but there are no inputs; is B missing?", key));
    const bool further = model_.semantics == Semantics::before_0_4;
    const Timing timing = cell_ != nullptr && cell_->parts > 0
                              ? Timing{cell_->end, cell_->parts, true}
                              : Timing{static_cast<double>(model_.steps + (further ? 1 : 0))};
    schedule_ = read_schedule(
        root_, {model_, Symbol::Kind::input, key, fit_, constants_, matrices_}, timing);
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
  std::set<std::string> symbols_;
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
