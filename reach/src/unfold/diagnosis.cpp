#include "diagnosis.hpp"

#include <fmt/format.h>

namespace dodona::reach::detail {

void Diagnosis::look(const Stride& stride, std::span<const Arc> taken, const Open& open) {
  if (mover_.rules().outgoing(stride.mode).empty()) return;
  for (const Arc& arc : taken) {
    if (arc.jump && model_.jumps == Jumps::sampled && !found_.contains(Kind::late))
      look_at_timers(stride, arc.condition, open);
  }
  if (!model_.dt) return;
  for (const Arc& arc : taken) {
    if (arc.blocked_after && !found_.contains(Kind::lost))
      look_at_blocking(stride, arc.condition, open);
    if (arc.jump && !found_.contains(Kind::two_faces))
      look_at_crossing(stride, arc.condition, open);
  }
  if (!found_.contains(Kind::stepped_over)) look_at_guards(stride, open);
}

void Diagnosis::look_at_timers(const Stride& stride, lp::Condition jumps, const Open& open) {
  for (const Face& face : mover_.rules().faces(stride.mode)) {
    const lp::Condition due =
        face.of_invariant ? mover_.begins_enabled_on(face.value, stride) : lp::never;
    if (due == lp::never || !open(table_.all({jumps, due, mover_.beyond(face.value, stride)})))
      continue;
    return warn(
        Kind::late, stride,
        fmt::format("are at the end of {} and jump a step late; try the option `jumps` crossing",
                    print(face.value)));
  }
}

void Diagnosis::look_at_blocking(const Stride& stride, lp::Condition blocks, const Open& open) {
  const bool sampled = model_.jumps == Jumps::sampled;
  for (const Face& face : mover_.rules().faces(stride.mode)) {
    const lp::Condition out = face.of_invariant ? mover_.beyond(face.value, stride) : lp::never;
    if (out == lp::never) continue;
    // Under crossing, it is a loss if a guard or a target lies at this face and still is no way on.
    const auto lies_here = [&](std::size_t i) {
      const Transition& transition = model_.transitions[i];
      const Predicate ways{Predicate::Kind::all,
                           {transition.guard, model_.modes[transition.to].invariant}};
      return std::ranges::any_of(ways.leaves(), [&](const Predicate* leaf) {
        return leaf->expression.terms == face.value.times(-1).terms ||
               (leaf->kind == Predicate::Kind::equals_zero &&
                leaf->expression.terms == face.value.terms);
      });
    };
    const lp::Condition could_jump = sampled
                                         ? mover_.enabled_on(face.value, stride)
                                         : lp::Condition::constant(std::ranges::any_of(
                                               mover_.rules().outgoing(stride.mode), lies_here));
    if (!open(table_.all({blocks, out, could_jump}))) continue;
    return warn(
        Kind::lost, stride,
        fmt::format("overshoot {} and are lost, {}", print(face.value),
                    sampled ? "though they could jump on that face; try the option `jumps` crossing"
                            : "since no transition is enabled on that face either"));
  }
}

void Diagnosis::look_at_crossing(const Stride& stride, lp::Condition jumps, const Open& open) {
  std::vector<std::pair<const Face*, lp::Condition>> crossed;
  for (const Face& face : mover_.rules().faces(stride.mode)) {
    const lp::Condition out = face.of_invariant ? mover_.beyond(face.value, stride) : lp::never;
    if (out == lp::never) continue;
    for (const auto& [other, also_out] : crossed) {
      if (!open(table_.all({jumps, out, also_out}))) continue;
      return warn(Kind::two_faces, stride,
                  fmt::format("cross two faces in one step, {} and {}, and may take the wrong "
                              "jump; try a smaller dt",
                              print(other->value), print(face.value)));
    }
    crossed.emplace_back(&face, out);
  }
}

void Diagnosis::look_at_guards(const Stride& stride, const Open& open) {
  for (const std::size_t i : mover_.rules().outgoing(stride.mode)) {
    const Transition& transition = model_.transitions[i];
    const auto [known, added] = bands_.try_emplace(i);
    if (added) {
      known->second = bands_of(transition.guard);
      // An equality is met under crossing, and always warned of under sampled. So is a face.
      std::erase_if(known->second, [&](const Band& band) {
        return band.is_equality() ||
               std::ranges::any_of(mover_.rules().faces(stride.mode), [&](const Face& face) {
                 return band.is_bounded_by(face.value);
               });
      });
    }
    for (const Band& band : known->second) {
      if (open(mover_.passes(band.one, band.other, stride)) ||
          open(mover_.passes(band.other, band.one, stride))) {
        return warn(
            Kind::stepped_over, stride,
            fmt::format("step right over {} & {}, in the guard to {}; try a smaller dt",
                        print(band.one), print(band.other), model_.modes[transition.to].name));
      }
    }
  }
}

std::string Diagnosis::print(const Expression& face) const {
  return model_.print(Predicate::at_most_zero(face));
}

void Diagnosis::warn(Kind kind, const Stride& stride, const std::string& what) {
  found_.insert(kind);
  warnings_.push_back(fmt::format("after step {}, some executions in {} {}",
                                  std::size_t{stride.from}, model_.modes[stride.mode].name, what));
}

}  // namespace dodona::reach::detail
