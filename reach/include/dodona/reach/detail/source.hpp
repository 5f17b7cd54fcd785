#pragma once

#include <cmath>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include <dodona/reach/description.hpp>

namespace dodona::reach::detail {

/// For a set that changes with time: at any moment, each point of `set` is within `slack` of an
/// input that is allowed. With no slack, it can be held.
struct InnerSet {
  lp::Polytope set;
  Eigen::VectorXd slack;
};

/// The inputs that are allowed from a moment on, which is in steps and need not be whole.
struct InputSpan {
  double from = 0;
  lp::Polytope set;                 ///< Around them all, if they change meanwhile.
  std::optional<InnerSet> inner{};  ///< Only then.

  /// The inputs that may be held throughout. Null if there are none.
  [[nodiscard]] const lp::Polytope* holdable() const {
    return !inner ? &set : inner->slack.isZero(0) ? &inner->set : nullptr;
  }
};

/// Those that are in force from `moments.low` until just before `moments.high`: at least one.
std::span<const InputSpan> spans_during(std::span<const InputSpan> spans, lp::Interval moments);
/// A box around the sets of those.
std::vector<lp::Interval> box_around(std::span<const InputSpan> spans,
                                     lp::Interval moments = {0, HUGE_VAL});

/// A model of one mode that stands for many, such as those of a cell of parameters.
struct OuterModel {
  /// Its dynamics lie in the middle of theirs, and its initial set is around theirs. Its outputs
  /// and propositions may read noise.
  Model model;
  Dynamics radius;  ///< How far each entry of the dynamics may be off.
  std::vector<InputSpan> inputs;
  std::vector<Expression> noise{};  ///< For each, a quantity whose magnitude it cannot exceed.
  bool reads_time = false;          ///< Whether an input set does.
  /// One of its steps may stand for that many of theirs. Each clause of its invariant then speaks
  /// of a moment that lags the step by some of those.
  double period = 1;
  std::vector<double> lags{};
};

/// An expression has no finite bounds over a cell, though it may have over smaller ones.
class Unbounded : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

/// The description that a model was evaluated from.
class Source {
public:
  Source(Description description, Model model)
      : description_(std::move(description)), model_(std::move(model)) {}

  [[nodiscard]] const Description& description() const { return description_; }
  /// As it was evaluated, but that it does not know its source.
  [[nodiscard]] const Model& model() const { return model_; }
  /// Whether `model` is still that, but for its name and its epsilon.
  [[nodiscard]] bool describes(const Model& model) const;
  /// Whether its input sets are still those, whatever else has changed.
  [[nodiscard]] bool describes_inputs(const Model& model) const;
  /// With these values in place of the ranges.
  [[nodiscard]] Model at(std::span<const Parameter> values) const;
  /// For an interval of each range. With 0 `parts`, each input set is held over its step. Otherwise
  /// time flows up to the moment `end`, and a set that reads it is bounded over that many parts of
  /// each step. Throws Unbounded, or InputError.
  [[nodiscard]] OuterModel over(std::span<const lp::Interval> cell, std::size_t parts = 0,
                                double end = 0) const;

private:
  Description description_;
  Model model_;
};

/// A model that stands for itself alone, at the middle of its ranges. `parts` is as for
/// Source::over. A model's own schedule has its sets at the samples only, so all that speaks of
/// dense time must take them from here.
OuterModel outer_of(const Model& model, std::size_t parts);

/// Its sets up to its last moment. One that reads the time is bounded over some hundred spans.
std::vector<InputSpan> inputs_in_dense_time(const Model& model);

}  // namespace dodona::reach::detail
