#pragma once

#include <functional>
#include <map>
#include <vector>

#include "../model/jumps.hpp"
#include "propagator.hpp"

namespace dodona::reach::detail {

/// One way on from a state. Without an image, executions block or are left unlisted.
struct Move {
  ModeId mode;
  Image::Ref image;
  Arc arc;
};

/// Whether some of the executions at hand may meet a condition.
using Open = std::function<bool(lp::Condition)>;

/// One step of a mode's dynamics, before any jump.
struct Stride {
  ModeId mode;
  Step from;
  const Image& before;
  Image::Ref after;
};

/// Turns a star into the moves that leave it.
class Mover {
public:
  /// `model` has no outputs left in its predicates.
  Mover(const Model& model, const Basis& basis, lp::Conditions& table, Propagator& propagator);

  /// Beginning in each initial mode, with any jumps at step 0.
  std::vector<Move> first_moves(const Image::Ref& initial, const Open& open);
  /// Staying, each jump, and last of all blocking, which is what remains when those are closed.
  const std::vector<Move>& moves(const Stride& stride, const Open& open);
  /// Whether some chains of jumps were left out, for being too many.
  [[nodiscard]] bool overwhelmed() const { return overwhelmed_; }

  [[nodiscard]] const JumpRules& rules() const { return rules_; }
  /// That a stride ends where `face` is above 0.
  lp::Condition beyond(const Expression& face, const Stride& stride);
  /// That a stride goes from where `first` is above 0 to where `second` is.
  lp::Condition passes(const Expression& first, const Expression& second, const Stride& stride);
  /// That some transition is enabled once a stride's end is moved back onto `face`.
  lp::Condition enabled_on(const Expression& face, const Stride& stride);
  /// That a stride begins on `face`, with a transition enabled there.
  lp::Condition begins_enabled_on(const Expression& face, const Stride& stride);

private:
  /// A state at one step, and how it came about there.
  struct Arrival {
    ModeId mode;
    Image::Ref image;
    Step step;
    lp::Condition condition{};
    std::vector<Jump> jumps{};
    /// The modes that the chain has passed through since the state last changed.
    std::vector<ModeId> passed{};
    bool fleeting = false;  ///< As that of an Arc.
  };

  lp::Condition holds(const Predicate& predicate, const Arrival& at);
  /// That the input of `at`'s step meets its mode's input constraint.
  lp::Condition input_allowed(const Arrival& at);
  /// That an execution can go on from `at` with some input that is still open to it.
  lp::Condition admitted(const Arrival& at);
  /// Where a transition leads. Its condition is only that it is enabled.
  Arrival jump(const Arrival& from, std::size_t transition, std::optional<std::size_t> face = {});
  /// Adds the moves that end at `at`, or go on from it in no time. Only executions that meet
  /// `may_end` can end there.
  void arrive(Arrival at, const Open& open, lp::Condition may_end = lp::always);
  /// After the last input there is no step to wait for, so a chain may go on but need not.
  [[nodiscard]] bool can_wait(Step step) const;
  /// That `transition` would not be enabled if `at` waited for a step.
  lp::Condition closes(const Arrival& at, std::size_t transition);
  void add_move(const Arrival& at);
  /// Narrows the first move, which is to stay.
  void forbid_staying(lp::Condition where);
  [[nodiscard]] bool lies_on(const Expression& face, const Propagator::Site& site);
  /// That `at` is on a face and about to leave through it.
  lp::Condition about_to_leave(const Arrival& at);
  /// For each transition out of `mode`, whether its guard is met by passing through `face`.
  const std::vector<bool>& equalities_on(std::size_t face, ModeId mode);
  /// Adds the jumps from a face, and returns the condition that one is taken. `landed` has, for
  /// each transition, that it is enabled where the stride ends.
  lp::Condition cross(std::size_t face, const Stride& stride, lp::Condition inside,
                      std::span<const lp::Condition> landed, const Open& open);
  /// Goes on from a step's first jump, which leaves `from`.
  void after_first_jump(Arrival at, ModeId from, const Open& open);

  const Model& model_;
  const Basis& basis_;
  lp::Conditions& table_;
  Propagator& propagator_;
  JumpRules rules_;
  /// For a mode and a phase, whether the mode's input constraint leaves any.
  std::map<std::pair<ModeId, std::size_t>, bool> has_inputs_;
  std::map<std::pair<std::size_t, std::size_t>, std::vector<bool>> equalities_;
  std::vector<Move> moves_;
  bool overwhelmed_ = false;
};

}  // namespace dodona::reach::detail
