#pragma once

#include <mutex>
#include <optional>
#include <vector>

#include <dodona/reach/faces.hpp>

namespace dodona::reach::detail {

/// The rules for jumps, whatever stands for the states: conditions on a star, a box, or one point.
class JumpRules {
public:
  /// `model` must outlive it.
  explicit JumpRules(const Model& model)
      : model_(model), outgoing_(model.modes.size()), faces_(model.modes.size()) {
    for (std::size_t i = 0; i < model.transitions.size(); ++i)
      outgoing_[model.transitions[i].from].push_back(i);
  }

  [[nodiscard]] bool crossing() const { return model_.jumps == Jumps::crossing; }
  [[nodiscard]] const std::vector<std::size_t>& outgoing(ModeId mode) const {
    return outgoing_[mode];
  }
  /// Those onto which a step may be moved back before a jump. A network has many modes that are
  /// never entered, so they are found when first asked for.
  [[nodiscard]] const std::vector<Face>& faces(ModeId mode) const {
    const std::scoped_lock lock(mutex_);
    std::optional<std::vector<Face>>& known = faces_[mode];
    return known ? *known : known.emplace(faces_of(model_, mode));
  }
  /// Whether an execution that is in `mode` at `step` jumps on at once if it can.
  [[nodiscard]] bool takes_no_time(ModeId mode, Step step) const {
    return crossing() && (step == 0 || model_.modes[mode].terminal);
  }

  /// Takes a transition: `keep(predicate, mode)` narrows the states, and says whether any may be
  /// left, and `assign(reset)` moves them. False if none is left.
  template <class Keep, class Assign>
  [[nodiscard]] bool take(std::size_t transition, const Keep& keep, const Assign& assign) const {
    const Transition& taken = model_.transitions[transition];
    if (!keep(taken.guard, taken.from)) return false;
    if (!taken.reset.empty()) assign(taken.reset);
    return keep(model_.modes[taken.to].invariant, taken.to);
  }

private:
  const Model& model_;
  std::vector<std::vector<std::size_t>> outgoing_;
  mutable std::mutex mutex_;
  mutable std::vector<std::optional<std::vector<Face>>> faces_;
};

}  // namespace dodona::reach::detail
