#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <Eigen/SparseCore>

#include <dodona/lp/polytope.hpp>
#include <dodona/lp/tolerances.hpp>
#include <dodona/reach/mtl.hpp>

namespace dodona::reach {

namespace detail {
class Source;
}

using Sparse = Eigen::SparseMatrix<double, Eigen::RowMajor>;

/// x[t+1] = A x + B u + c, or dx/dt = A x + B u + c if the model has a sampling time.
struct Dynamics {
  Sparse a;
  Sparse b;
  Eigen::VectorXd c;
};

struct Mode {
  std::string name;
  Dynamics dynamics;
  Predicate invariant{};
  /// Narrows the model's input set while in this mode. It reads inputs only.
  Predicate input_constraint{};
  /// No time passes here: an execution that enters ends, unless under Jumps::crossing it can leave
  /// at once.
  bool terminal = false;
};

struct Assignment {
  std::size_t state = 0;
  Expression value;
};

/// An input in a guard or a reset is that of the step just taken, and at step 0 that of step 0.
struct Transition {
  ModeId from;
  ModeId to;
  Predicate guard{};
  std::vector<Assignment> reset{};  ///< Simultaneous. Other states keep their values.
  bool urgent = false;              ///< An execution that can take it may not stay.
};

/// A piecewise affine function, which may read the kinks before it. Without `gated` it is the
/// greater of `argument` and 0. With that, it is `gated` where `argument` is at most 0, and else 0.
struct Kink {
  Expression argument;
  std::optional<Expression> gated{};
};

/// Sets some states at every `period`th step from `offset` on, as a digital controller does. That
/// comes after the step's jumps and before its propositions, and reads the input that then begins.
struct Update {
  std::size_t period = 1;
  std::size_t offset = 0;  ///< Less than the period.
  std::vector<Kink> kinks{};
  std::vector<Assignment> reset{};  ///< Simultaneous.

  [[nodiscard]] bool due(Step step) const { return step % period == offset; }
  [[nodiscard]] bool uses(Symbol::Kind kind) const;
};

/// A state by which a controller acts on the plant.
struct Signal {
  std::size_t state = 0;
  std::optional<lp::Interval> limits{};  ///< If the code saturates it.
};

/// How an input may change from step to step, within its set.
struct InputKind {
  enum class Shape {
    varying,
    limited,  ///< By at most `rate` in a unit of time. With 0 it is constant.
    step,     ///< It is 0 before some step, and has one value from then on.
    pulse     ///< The same, but 0 again after that many `steps`.
  };
  Shape shape = Shape::varying;
  double rate = 0;
  std::size_t steps = 0;

  friend bool operator==(const InputKind&, const InputKind&) = default;
};

/// A named function of the states and inputs.
struct Output {
  std::string name;
  Expression value;
};

struct Proposition {
  std::string name;
  Predicate predicate;
};

/// A name for a number.
struct Parameter {
  std::string name;
  double value = 0;
  /// If set, it is constant but unknown within this range, and `value` is the middle.
  std::optional<lp::Interval> range{};
};

/// The inputs that are allowed from one step on.
struct Phase {
  Step from;
  lp::Polytope set;
};

enum class InputMode { varying, constant };

/// How transitions are met between two samples.
enum class Jumps {
  sampled,  ///< Only at the samples.
  crossing  ///< Also where a step crosses a face, and some in no time.
};

/// What a model's text and its blocked executions mean. A saved result keeps those of its release.
enum class Semantics {
  current,
  before_0_4  ///< That of saved results up to format 3.
};

/// A mode in which executions begin, with those initial states that meet `condition`.
struct Start {
  ModeId mode;
  Predicate condition{};
};

/// A linear system, or a hybrid one, with what is asked about it.
struct Model {
  std::string name;
  std::optional<double> dt;  ///< Set for continuous time.
  std::size_t steps = 0;
  std::vector<std::string> states;
  std::vector<std::string> inputs;
  std::vector<Output> outputs;

  std::vector<Mode> modes;
  std::vector<Transition> transitions;
  ModeId initial_mode;

  lp::Polytope initial;
  lp::Polytope input_set;
  InputMode input_mode = InputMode::varying;

  std::vector<Proposition> propositions;
  Specification specification;
  double epsilon = lp::tolerance::default_epsilon;

  Origin origin;                             ///< Of the dynamics, for messages.
  std::vector<std::string> warnings;         ///< From reading it.
  std::vector<std::filesystem::path> files;  ///< All that were read for it.

  Jumps jumps = Jumps::sampled;
  /// If there are any, they stand in place of `initial_mode`.
  std::vector<Start> starts{};

  /// For text that is read later. The model's own numbers are worked out already.
  std::vector<Parameter> parameters{};
  /// If there are any, they rise from step 0, and `input_set` is only a box around them.
  std::vector<Phase> input_schedule{};

  /// The description behind a model whose own numbers do not say all of it.
  std::shared_ptr<const detail::Source> written{};

  /// The seconds that a step of a discrete model takes, if that is known.
  std::optional<double> period{};
  /// The share of a step by which the horizon passes the last one. Only dense time covers it.
  double overhang = 0;
  Semantics semantics = Semantics::current;

  std::vector<Update> updates{};  ///< Those that are due at one step run in this order.
  std::vector<Signal> signals{};
  /// For each input, or none if `input_mode` says all.
  std::vector<InputKind> input_kinds{};

  [[nodiscard]] bool has_kinks() const;
  /// The time from one step to the next, if the model has one.
  [[nodiscard]] std::optional<double> step_time() const { return dt ? dt : period; }
  /// Sets `input_set` with it.
  void set_input_schedule(std::vector<Phase> phases);
  [[nodiscard]] const lp::Polytope& inputs_at(Step step) const;
  /// The schedule, or else `input_set` as its only phase.
  [[nodiscard]] std::vector<Phase> phases() const {
    return input_schedule.empty() ? std::vector{Phase{Step{}, input_set}} : input_schedule;
  }
  [[nodiscard]] bool has_input_cuts() const;
  /// The parameters that have a range.
  [[nodiscard]] std::vector<Parameter> ranges() const;

  /// `starts`, or else the initial mode.
  [[nodiscard]] std::vector<Start> all_starts() const {
    return starts.empty() ? std::vector{Start{initial_mode}} : starts;
  }

  [[nodiscard]] bool hybrid() const { return modes.size() > 1 || !transitions.empty(); }
  [[nodiscard]] const std::string& name_of(Symbol symbol) const;
  [[nodiscard]] std::vector<std::string> proposition_names() const;
  /// With outputs replaced by their definitions.
  [[nodiscard]] Expression expand(const Expression& expression) const;
  [[nodiscard]] Predicate expand(const Predicate& predicate) const;
  /// Whether a proposition or an update of the last step reads an input, or with no steps a jump
  /// does, so that the last step needs one too.
  [[nodiscard]] bool has_feedthrough() const;

  /// Text in the syntax of model files, with the names that the model has now.
  [[nodiscard]] Expression parse_expression(std::string_view source, const Origin& from = {}) const;
  [[nodiscard]] Predicate parse_predicate(std::string_view source, const Origin& from = {}) const;
  /// Throws OutOfScope on a comparison that equals no proposition.
  [[nodiscard]] Specification parse_specification(std::string_view formula,
                                                  const Origin& from = {}) const;
  [[nodiscard]] std::string print(const Expression& expression) const;
  [[nodiscard]] std::string print(const Predicate& predicate) const;

  /// Asks that `unsafe` never hold: one proposition p, up to the horizon. Set `steps` first.
  void set_unsafe(Predicate unsafe);
  void set_unsafe(std::string_view unsafe) { set_unsafe(parse_predicate(unsafe)); }
  /// The formula that set_unsafe gives it, such as "G[0,20] !p".
  [[nodiscard]] std::string never_p() const;
  /// Reads an MTL formula. Each comparison in it that equals no proposition becomes a new one.
  void set_specification(std::string_view formula, const Origin& from = {});

  /// Throws InputError on a wrong shape, an unusable or repeated name, a value that is not finite,
  /// or a size past a limit.
  void validate() const;
};

/// A model of one mode with states x1, x2, ... and inputs u1, u2, ..., in discrete time until `dt`
/// is set. `b` and `c` may be empty.
Model linear_system(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b = {},
                    const Eigen::VectorXd& c = {});

/// prefix1, prefix2, ...
std::vector<std::string> numbered_names(std::string_view prefix, std::size_t count);

/// A constraint as people write it: a quantity with a positive leading term, against a threshold.
struct Threshold {
  Expression quantity;
  double value = 0;
  bool from_above = true;  ///< The constraint is `quantity <= value`, not `>=`.
};
Threshold threshold_of(const Predicate& constraint);

}  // namespace dodona::reach
