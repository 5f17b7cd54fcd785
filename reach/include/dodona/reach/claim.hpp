#pragma once

#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include <dodona/reach/model.hpp>

/// Invariants beyond the samples: between them, past the last, and over ranges of parameters.
namespace dodona::reach {

/// What is asked besides the samples. A model's ranges always are.
struct Scope {
  bool dense = false;    ///< At all times, under any input signal within the sets.
  bool forever = false;  ///< Each clause that lasts to the last step goes on without end.
};

namespace detail {
struct ClaimProof;
}

/// An execution of a hybrid model in dense time, up to a moment at which it is unsafe.
struct TimedExecution {
  /// A jump, or else a new input that is held from then on. The first gives the input at time 0.
  struct Event {
    double time = 0;
    std::optional<std::size_t> transition{};
    Eigen::VectorXd input{};
  };

  Eigen::VectorXd initial;
  ModeId start;
  std::vector<Event> events{};
  double time = 0;
  Eigen::VectorXd state{};  ///< At that time.
};

/// What is known of an invariant within some scope.
struct Claim {
  enum class Status { holds, violated, unknown };

  Scope scope;
  /// The parameters that have a range. If it is violated, each has the worst value found.
  std::vector<Parameter> ranges{};
  Status status = Status::unknown;
  /// Bounds on how far an execution can go into the unsafe set. Below 0, it stays that far short.
  lp::Interval depth{-HUGE_VAL, HUGE_VAL};
  double step = 0;      ///< Where the lower bound is reached. It need not be whole.
  std::string cause{};  ///< Why it is unknown.
  std::shared_ptr<const detail::ClaimProof> proof{};  ///< If it holds.
  /// Jumps happen at their true times here, so the samples of the model have no bearing on it.
  bool timed = false;
  std::optional<TimedExecution> execution{};  ///< If that is so, and it is violated.
  /// If that is so and it holds: a time before the end that no execution outlasts.
  std::optional<double> blocks_by{};
};

struct ClaimLimits {
  std::stop_token stop{};
  /// About the multiplications that it may take, so that runs repeat. This is half a minute's work.
  std::uint64_t operations = 100'000'000'000;
};

/// Why no claim can be made about a model, if none can.
std::optional<std::string> obstacle_to(const Model& model, Scope scope);

/// Bounds the depth from both sides, until it is clear of 0. Throws InputError on an obstacle.
Claim examine(const Model& model, Scope scope, const ClaimLimits& limits = {});

/// For a violated claim, a model whose samples show that: it has the worst values, dt halved as
/// often as needed, and steps up to the first violation if that is late. Nothing if the limit on
/// steps leaves none, or if `stop` fires first.
std::optional<Model> showing(const Model& model, const Claim& claim,
                             const std::stop_token& stop = {});

/// Follows the proof of a claim that holds, with rows from the second derivation. Returns what is
/// wrong with it, if anything is. A timed claim that is violated has its execution replayed.
std::optional<std::string> fault_in(const Claim& claim, const Model& model,
                                    const std::stop_token& stop = {});

/// Bounds on a quantity in dense time, over each of that many equal parts of the model's time.
/// Nothing if that takes more than a moment.
std::optional<std::vector<lp::Interval>> dense_band(const Model& model, const Expression& quantity,
                                                    std::size_t parts,
                                                    const std::stop_token& stop = {});

/// The same for a timed claim, for each mode. Where no execution is in it, low is above high.
std::vector<std::vector<lp::Interval>> bands_by_mode(const Model& model, const Claim& claim,
                                                     const Expression& quantity, std::size_t parts,
                                                     const std::stop_token& stop = {});

}  // namespace dodona::reach
