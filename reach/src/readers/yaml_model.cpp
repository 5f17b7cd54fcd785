#include <algorithm>
#include <set>
#include <utility>

#include <fmt/core.h>

#include <dodona/reach/limits.hpp>
#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>

#include "../syntax/tokens.hpp"
#include "formats.hpp"
#include "matrices.hpp"
#include "sets.hpp"

namespace dodona::reach::detail {
namespace {

constexpr std::size_t model_format = 1;

/// A mode's keys, each of which falls back on the model's own.
struct ModeSource {
  std::string name;
  const Value* own;
  const Value* shared;

  [[nodiscard]] const Value* find(std::string_view key) const {
    const Value* value = own->find(key);
    return value != nullptr ? value : shared->find(key);
  }
};

class YamlReader {
public:
  YamlReader(const Value& root, const std::optional<std::filesystem::path>& folder,
             const ReadOptions& options)
      : root_(root),
        options_(options),
        matrices_(folder),
        fit_(folder ? Fit::tight : Fit::as_written) {}

  Model read() {
    if (root_.kind == Value::Kind::null) root_.fail("the file holds no model");
    check_format();
    root_.allow_only({"format",
                      "name",
                      "time",
                      "dt",
                      "steps",
                      "states",
                      "inputs",
                      "A",
                      "B",
                      "c",
                      "C",
                      "D",
                      "outputs",
                      "initial",
                      "input_set",
                      "input_mode",
                      "unsafe",
                      "propositions",
                      "spec",
                      "epsilon",
                      "modes",
                      "transitions",
                      "initial_mode",
                      "jumps"},
                     "the model");
    if (const Value* name = root_.find("name")) model_.name = name->as_text("name");
    read_time();
    const std::vector<ModeSource> modes = mode_sources();
    read_dynamics(modes);
    read_outputs();
    vocabulary_ = vocabulary_of(model_);
    read_sets();
    read_automaton(modes);
    read_question();
    model_.warnings = matrices_.warnings();
    model_.files = matrices_.files();
    apply_overrides(model_, vocabulary_, options_);
    return std::move(model_);
  }

private:
  [[nodiscard]] const Value& require(const Value& map, std::string_view key,
                                     std::string_view hint) const {
    const Value* value = map.find(key);
    if (value == nullptr) map.fail(fmt::format("the key '{}' is missing: {}", key, hint));
    return *value;
  }

  void check_format() const {
    const Value* format = root_.find("format");
    if (format != nullptr && format->as_number("format") != model_format) {
      format->fail(fmt::format(
          "format {} is not known here; this Dodona reads format {}, so use a newer one",
          format->text, model_format));
    }
  }

  void read_time() {
    const bool continuous = require(root_, "time", "say discrete or continuous")
                                .as_choice("time", {"discrete", "continuous"}) == 1;
    const Value* dt = root_.find("dt");
    if (!continuous && (dt != nullptr || options_.dt)) {
      throw InputError(dt != nullptr ? dt->origin() : Origin{"--dt"},
                       "dt applies to continuous time only, and this model is discrete");
    }
    if (dt != nullptr && dt->as_number("dt") <= 0) dt->fail("dt must be above 0");
    if (continuous) {
      model_.dt = options_.dt
                      ? *options_.dt
                      : require(root_, "dt", "give the sampling time, or --dt").as_number("dt");
    }
    model_.steps = options_.steps ? *options_.steps
                                  : require(root_, "steps", "give the last step, or --steps")
                                        .as_count("steps", limit::steps);
    if (const Value* epsilon = root_.find("epsilon")) {
      model_.epsilon = epsilon->as_number("epsilon");
      if (model_.epsilon <= 0 || model_.epsilon >= 1)
        epsilon->fail("epsilon must lie between 0 and 1");
    }
  }

  static const std::string& checked_name(const Value& value) {
    const std::string& name = value.as_text("a name");
    if (!can_spell(name)) value.fail(unspellable);
    return name;
  }

  /// A new name for a state, an input or an output.
  std::string declare(const std::string& name, const Value& where) {
    if (!symbols_.insert(name).second)
      where.fail("the name " + text::quote(name) + " is used twice");
    return name;
  }

  std::vector<std::string> read_names(const Value* list, std::string_view what,
                                      std::string_view prefix, Eigen::Index count) {
    std::vector<std::string> names;
    if (list == nullptr) {
      for (const std::string& name : numbered_names(prefix, static_cast<std::size_t>(count)))
        names.push_back(declare(name, root_));
    } else if (list->kind == Value::Kind::scalar) {
      for (const std::string_view name : text::fields(checked_name(*list), ", "))
        names.push_back(declare(std::string(name), *list));
    } else {
      for (const Value::Ref& item : list->as_list(what))
        names.push_back(declare(checked_name(*item), *item));
    }
    if (list != nullptr && names.size() > limit::states) {
      list->fail(
          fmt::format("{} {} are more than the limit of {}", names.size(), what, limit::states));
    }
    return names;
  }

  [[nodiscard]] std::vector<ModeSource> mode_sources() const {
    const Value* modes = root_.find("modes");
    if (modes == nullptr) return {{"main", &root_, &root_}};
    if (modes->as_map("modes").empty() || modes->members.size() > limit::modes) {
      modes->fail(fmt::format("there must be from 1 to {} modes", limit::modes));
    }
    std::vector<ModeSource> sources;
    for (const auto& [key, value] : modes->members) {
      if (value->kind != Value::Kind::null) {
        value->allow_only({"A", "B", "c", "invariant", "input_constraint", "terminal"},
                          "the mode " + text::quote(key->text));
      }
      sources.push_back({checked_name(*key), value.get(), &root_});
    }
    return sources;
  }

  /// A matrix with one row for each of `rows`. A flat list of that length is one column.
  Sparse read_rows(const Value& value, std::string_view name, std::size_t rows,
                   std::string_view noun) {
    Sparse matrix = matrices_.read(value, name, {.rows = rows});
    const auto wanted = static_cast<Eigen::Index>(rows);
    if (matrix.rows() == 1 && matrix.cols() == wanted) return matrix.transpose();
    if (matrix.rows() != wanted)
      value.fail(
          fmt::format("{} has {} rows, but there are {} {}", name, matrix.rows(), rows, noun));
    return matrix;
  }

  static void require_columns(const Sparse& matrix, const Value& value, std::string_view name,
                              std::size_t columns, std::string_view noun) {
    if (matrix.cols() != static_cast<Eigen::Index>(columns)) {
      value.fail(fmt::format("{} has {} columns, but there are {} {}", name, matrix.cols(), columns,
                             noun));
    }
  }

  Sparse read_a(const ModeSource& mode) {
    const Value* value = mode.find("A");
    if (value == nullptr) mode.own->fail("the key 'A' is missing: give the system matrix");
    Sparse a = matrices_.read(*value, "A", {.square = true});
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

  Sparse read_d(const Value& value) {
    const Value* c = root_.find("C");
    if (c == nullptr) value.fail("D needs C");
    return matrices_.read(value, "D", {.rows = matrices_.read(*c, "C").rows()});
  }

  /// As in MATLAB, a lone 0 is a D of any size.
  bool is_lone_zero(const Value& value) {
    const Sparse matrix = read_d(value);
    return matrix.size() <= 1 && matrix.nonZeros() == 0;
  }

  void read_dynamics(const std::vector<ModeSource>& modes) {
    Eigen::Index inputs = 0;
    for (const ModeSource& mode : modes) {
      Dynamics dynamics{read_a(mode), {}, Eigen::VectorXd::Zero(std::ssize(model_.states))};
      if (const Value* b = mode.find("B"))
        dynamics.b = read_rows(*b, "B", model_.states.size(), "states");
      if (const Value* c = mode.find("c")) {
        const Sparse column = read_rows(*c, "c", model_.states.size(), "states");
        if (column.cols() != 1) c->fail("c must be one list, with a number for each state");
        dynamics.c = column.toDense();
      }
      if (inputs == 0) inputs = dynamics.b.cols();
      model_.modes.push_back({mode.name, std::move(dynamics)});
    }
    if (const Value* d = root_.find("D");
        d != nullptr && inputs == 0 && (!is_lone_zero(*d) || root_.find("input_set") != nullptr))
      inputs = read_d(*d).cols();
    model_.inputs = read_names(root_.find("inputs"), "inputs", "u", inputs);
    for (std::size_t i = 0; i < modes.size(); ++i) {
      Sparse& b = model_.modes[i].dynamics.b;
      if (const Value* value = modes[i].find("B")) {
        require_columns(b, *value, "B", model_.inputs.size(), "inputs");
      } else {
        b.resize(std::ssize(model_.states), std::ssize(model_.inputs));
      }
    }
  }

  void add_output_terms(const Sparse& matrix, Symbol::Kind kind) {
    for (Eigen::Index row = 0; row < matrix.rows(); ++row) {
      for (Sparse::InnerIterator entry(matrix, row); entry; ++entry) {
        model_.outputs[static_cast<std::size_t>(row)].value.add(
            entry.value(), Expression::of({kind, static_cast<std::size_t>(entry.col())}));
      }
    }
  }

  /// The rows of C and D. `names`, if given, replaces y1, y2, ...
  void read_output_matrices(const Value& c, const Value* names) {
    const Sparse matrix = matrices_.read(c, "C");
    require_columns(matrix, c, "C", model_.states.size(), "states");
    for (std::string& name : read_names(names, "outputs", "y", matrix.rows()))
      model_.outputs.push_back({std::move(name), {}});
    if (matrix.rows() != std::ssize(model_.outputs)) {
      c.fail(fmt::format("C has {} rows, but there are {} outputs", matrix.rows(),
                         model_.outputs.size()));
    }
    add_output_terms(matrix, Symbol::Kind::state);
    if (const Value* d = root_.find("D"); d != nullptr && !is_lone_zero(*d)) {
      const Sparse feedthrough = read_rows(*d, "D", model_.outputs.size(), "rows in C");
      require_columns(feedthrough, *d, "D", model_.inputs.size(), "inputs");
      add_output_terms(feedthrough, Symbol::Kind::input);
    }
  }

  void read_outputs() {
    const Value* outputs = root_.find("outputs");
    const Value* c = root_.find("C");
    const bool names_rows = c != nullptr && outputs != nullptr && outputs->kind != Value::Kind::map;
    if (c != nullptr) read_output_matrices(*c, names_rows ? outputs : nullptr);
    if (const Value* d = root_.find("D"); d != nullptr && c == nullptr) read_d(*d);
    if (outputs == nullptr || names_rows) return;

    // Each output may use those above it.
    Vocabulary growing = vocabulary_of(model_);
    std::map<std::string, Expression> defined;
    growing.value = [&defined, known = growing.value](const std::string& name) {
      const auto found = defined.find(name);
      return found == defined.end() ? known(name) : found->second;
    };
    for (const auto& [key, value] : outputs->as_map("outputs")) {
      const Expression meaning =
          model_.expand(parse_expression(value->as_text("an output"), growing, value->origin()));
      model_.outputs.push_back({declare(checked_name(*key), *key), meaning});
      defined[key->text] = meaning;
    }
  }

  void read_sets() {
    model_.initial = read_set(require(root_, "initial", "give the set of initial states"), model_,
                              Symbol::Kind::state, "initial", fit_);
    if (const Value* set = root_.find("input_set");
        set != nullptr && model_.inputs.empty() && !set->items.empty()) {
      set->fail("input_set is given, but there are no inputs; is B missing?");
    }
    if (!model_.inputs.empty() || root_.find("input_set") != nullptr) {
      model_.input_set =
          read_set(require(root_, "input_set", "the model has inputs, so give their bounds"),
                   model_, Symbol::Kind::input, "input_set", fit_);
    }
    const Value* mode = root_.find("input_mode");
    if (mode != nullptr && mode->as_choice("input_mode", {"varying", "constant"}) == 1)
      model_.input_mode = InputMode::constant;
  }

  /// One condition, or a list of conditions that all hold.
  [[nodiscard]] Predicate predicate(const Value* value, std::string_view what) const {
    if (value == nullptr) return {};
    if (value->kind != Value::Kind::list)
      return parse_predicate(value->as_text(what), vocabulary_, value->origin());
    Predicate all;
    for (const Value::Ref& item : value->items) all.parts.push_back(predicate(item.get(), what));
    return all;
  }

  [[nodiscard]] ModeId mode_named(const Value& value) const {
    try {
      return vocabulary_.location("", value.as_text("a mode")).mode;
    } catch (const InputError& error) {
      if (value.kind != Value::Kind::scalar) throw;
      value.fail(error.what());
    }
  }

  [[nodiscard]] std::vector<Assignment> read_reset(const Value& reset) const {
    std::vector<Assignment> result;
    for (const auto& [key, value] : reset.as_map("reset")) {
      const auto state = std::ranges::find(model_.states, key->text);
      if (state == model_.states.end()) {
        key->fail("unknown state " + text::quote(key->text) +
                  text::suggest(key->text, model_.states));
      }
      result.push_back({static_cast<std::size_t>(state - model_.states.begin()),
                        parse_expression(value->as_text("a reset"), vocabulary_, value->origin())});
    }
    return result;
  }

  /// A mode, a list of modes, or a map from modes to the initial states that begin in them.
  void read_starts(const Value& value) {
    const auto add = [&](const Value& name, const Value* condition) {
      const ModeId mode = mode_named(name);
      if (std::ranges::count(model_.starts, mode, &Start::mode) > 0)
        name.fail("this mode is listed twice");
      model_.starts.push_back({mode, predicate(condition, "the condition of an initial mode")});
    };
    for (const Value::Ref& item : value.items) add(*item, nullptr);
    for (const auto& member : value.members) add(*member.key, value.find(member.key->text));
    model_.initial_mode = model_.starts.empty() ? mode_named(value) : model_.starts[0].mode;
  }

  void read_automaton(const std::vector<ModeSource>& modes) {
    for (std::size_t i = 0; i < modes.size(); ++i) {
      Mode& mode = model_.modes[i];
      mode.invariant = predicate(modes[i].find("invariant"), "invariant");
      if (model_.expand(mode.invariant).uses(Symbol::Kind::input)) {
        modes[i]
            .find("invariant")
            ->fail("an invariant may not read an input; use input_constraint");
      }
      mode.input_constraint = predicate(modes[i].find("input_constraint"), "input_constraint");
      const Value* terminal = modes[i].find("terminal");
      mode.terminal =
          terminal != nullptr && terminal->as_choice("terminal", {"false", "true"}) == 1;
    }
    if (modes.size() > 1 || root_.find("initial_mode") != nullptr)
      read_starts(require(root_, "initial_mode", "say in which mode executions begin"));
    if (const Value* jumps = root_.find("jumps"))
      model_.jumps = jumps->as_choice("jumps", {"sampled", "crossing"}) == 1 ? Jumps::crossing
                                                                             : Jumps::sampled;
    const Value* transitions = root_.find("transitions");
    if (transitions == nullptr) return;
    for (const Value::Ref& item : transitions->as_list("transitions")) {
      item->allow_only({"from", "to", "guard", "reset"}, "a transition");
      const Value* reset = item->find("reset");
      model_.transitions.push_back(
          {mode_named(require(*item, "from", "name a mode")),
           mode_named(require(*item, "to", "name a mode")), predicate(item->find("guard"), "guard"),
           reset != nullptr ? read_reset(*reset) : std::vector<Assignment>{}});
    }
  }

  void read_question() {
    const Value* unsafe = root_.find("unsafe");
    const Value* propositions = root_.find("propositions");
    const Value* spec = root_.find("spec");
    if (unsafe != nullptr && (propositions != nullptr || spec != nullptr)) {
      unsafe->fail("unsafe stands for both propositions and spec; give either it or them");
    }
    if (unsafe != nullptr) return model_.set_unsafe(predicate(unsafe, "unsafe"));
    if (propositions != nullptr) {
      for (const auto& [key, value] : propositions->as_map("propositions")) {
        model_.propositions.push_back(
            {checked_name(*key), predicate(value.get(), "a proposition")});
      }
    }
    if (options_.spec || options_.unsafe || (spec == nullptr && !options_.needs_specification))
      return;
    if (spec == nullptr) {
      root_.fail(
          "the model asks nothing: give 'unsafe', or 'propositions' and 'spec', or use --unsafe");
    }
    model_.set_specification(spec->as_text("spec"), spec->origin());
  }

  const Value& root_;
  const ReadOptions& options_;
  MatrixReader matrices_;
  Fit fit_;
  Model model_;
  std::set<std::string> symbols_;
  Vocabulary vocabulary_;
};

}  // namespace

Model read_yaml(std::string_view yaml, const std::string& source,
                const std::optional<std::filesystem::path>& folder, const ReadOptions& options) {
  const Value::Ref root = parse_document(yaml, source);
  return YamlReader(*root, folder, options).read();
}

}  // namespace dodona::reach::detail
