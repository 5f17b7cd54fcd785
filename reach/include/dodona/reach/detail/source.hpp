#pragma once

#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include <dodona/reach/model_file.hpp>

namespace dodona::reach::detail {

/// Inputs from this index on are noise: each stands for a number that is not known.
inline constexpr std::size_t first_noise = std::size_t{1} << 30U;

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
};

/// A model of one mode that stands for many, such as those of a cell of parameters.
struct OuterModel {
  /// Its dynamics lie in the middle of theirs, and its initial set is around theirs. Its outputs
  /// and propositions may read noise.
  Model model;
  Dynamics radius;  ///< How far each entry of the dynamics may be off.
  std::vector<InputSpan> inputs;
  std::vector<Expression> noise{};  ///< For each, a quantity whose magnitude it cannot exceed.
  bool reads_time = false;          ///< Whether an input set does.
};

/// An expression has no finite bounds over a cell, though it may have over smaller ones.
class Unbounded : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

/// A model before its numbers are worked out.
class Source {
public:
  Source() = default;
  virtual ~Source() = default;
  Source(const Source&) = delete;
  Source& operator=(const Source&) = delete;

  /// As YAML that needs no other file and no option. `arrays` is as for write_source.
  [[nodiscard]] virtual std::string text(Arrays* arrays) const = 0;
  /// As it was read, but that it does not know its source.
  [[nodiscard]] virtual const Model& model() const = 0;
  /// Whether `model` is still what was read.
  [[nodiscard]] virtual bool describes(const Model& model) const = 0;
  /// With these values in place of the ranges.
  [[nodiscard]] virtual Model at(std::span<const Parameter> values) const = 0;
  /// For an interval of each range. With 0 `parts`, each input set is held over its step. Otherwise
  /// time flows, and a set that reads it is bounded over that many parts of each step. Throws
  /// Unbounded, or InputError.
  [[nodiscard]] virtual OuterModel over(std::span<const lp::Interval> cell,
                                        std::size_t parts) const = 0;
};

}  // namespace dodona::reach::detail
