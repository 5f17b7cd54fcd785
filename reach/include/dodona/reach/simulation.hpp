#pragma once

#include <optional>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include <dodona/reach/faces.hpp>
#include <dodona/reach/step_map.hpp>

namespace dodona::reach {

namespace detail {
class JumpRules;
}

/// A transition, taken on arriving at `step`.
struct Jump {
  Step step;
  std::size_t transition = 0;
  /// The face of its mode, among faces_of(), onto which the execution is moved back first.
  std::optional<std::size_t> face{};

  friend auto operator<=>(const Jump&, const Jump&) = default;

  /// It unpacks as [step, transition].
  template <std::size_t i>
  [[nodiscard]] auto get() const {
    return std::get<i>(std::pair(step, transition));
  }
};

/// A chain of jumps takes a transition again only to leave a mode in which it cannot flow on.
inline constexpr std::ptrdiff_t most_uses_in_a_chain = 2;

/// The discrete choices of an execution.
struct Path {
  std::vector<Jump> jumps{};  ///< Under Jumps::crossing, several may have the same step.
  /// The last step with a state, if neither staying nor any jump is possible after it.
  std::optional<Step> blocked_after{};
  /// The first mode, for a model that has several.
  std::optional<ModeId> start{};

  friend auto operator<=>(const Path&, const Path&) = default;
};

/// Every choice that makes up one run of a model.
struct Execution {
  Eigen::VectorXd initial;
  /// One row for each step, and one more if a proposition reads an input.
  Eigen::MatrixXd inputs;
  Path path{};
};

/// The states that an execution passes through.
struct Trajectory {
  std::vector<Eigen::VectorXd> states;  ///< By step, after any jump.
  std::vector<ModeId> modes;
  Eigen::MatrixXd inputs;
  /// The largest magnitude of each state, the initial set's included: the scale of its rounding.
  Eigen::VectorXd scale;
  /// Why this is no execution of the model, if it is none.
  std::optional<std::string> fault;
};

/// A predicate's value at a concrete state, and whether rounding could have changed it.
struct Truth {
  bool value = false;
  bool sure = true;

  [[nodiscard]] bool could_be(bool wanted) const { return value == wanted || !sure; }
};

/// Runs concrete executions, with no sets and no solver. `model` must outlive it.
class Simulator {
public:
  explicit Simulator(const Model& model);

  /// Follows `execution` up to `last`, by default the model's last step, checking on the way that
  /// the model allows it.
  [[nodiscard]] Trajectory run(const Execution& execution, std::optional<Step> last = {}) const;

  /// Gives an execution whose path is known up to `step` the rest of one. It changes later inputs
  /// only where a mode forbids them.
  void complete(Execution& execution, Step step) const;

  [[nodiscard]] double value(const Expression& expression, const Trajectory& run, Step step) const;
  /// False at the steps after a run has blocked.
  [[nodiscard]] Truth truth(const Predicate& predicate, const Trajectory& run, Step step) const;

private:
  const Model* model_;
  std::vector<StepMap> maps_;
  std::shared_ptr<const detail::JumpRules> rules_;
};

}  // namespace dodona::reach

template <>
struct std::tuple_size<dodona::reach::Jump> : std::integral_constant<std::size_t, 2> {};
template <std::size_t i>
struct std::tuple_element<i, dodona::reach::Jump>
    : std::tuple_element<i, std::pair<dodona::reach::Step, std::size_t>> {};
