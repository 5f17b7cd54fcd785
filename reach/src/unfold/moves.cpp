#include "moves.hpp"

#include <algorithm>
#include <utility>

#include "bands.hpp"

namespace dodona::reach::detail {
namespace {

constexpr std::size_t most_moves = 100'000;

/// Guards and resets read the input of the step just taken.
Step input_step_at(Step step) {
  return Step{step == 0 ? 0 : step - 1};
}

}  // namespace

Mover::Mover(const Model& model, const Basis& basis, lp::Conditions& table, Propagator& propagator)
    : model_(model),
      basis_(basis),
      table_(table),
      propagator_(propagator),
      crossing_(model.jumps == Jumps::crossing),
      outgoing_(model.modes.size()),
      faces_(model.modes.size()) {
  for (std::size_t i = 0; i < model.transitions.size(); ++i)
    outgoing_[model.transitions[i].from].push_back(i);
}

const std::vector<Face>& Mover::faces(ModeId mode) {
  std::optional<std::vector<Face>>& known = faces_[mode];
  return known ? *known : known.emplace(faces_of(model_, mode));
}

lp::Condition Mover::holds(const Predicate& predicate, const Arrival& at) {
  return propagator_.propagate(predicate, {*at.image, at.mode, at.step, input_step_at(at.step)},
                               lp::Boundary::firm);
}

lp::Condition Mover::beyond(const Expression& face, const Stride& stride) {
  return !propagator_.at_most_zero(
      face, {*stride.after, stride.mode, stride.from.next(), stride.from}, lp::Boundary::firm);
}

lp::Condition Mover::passes(const Expression& first, const Expression& second,
                            const Stride& stride) {
  const Propagator::Site start{stride.before, stride.mode, stride.from, stride.from};
  if (propagator_.decide(first, start) == true) return lp::never;
  const lp::Condition ends = beyond(second, stride);
  if (ends == lp::never) return ends;
  return table_.all({ends, !propagator_.at_most_zero(first, start, lp::Boundary::firm)});
}

lp::Condition Mover::enabled_on(const Expression& face, const Stride& stride) {
  const Arrival on{stride.mode, stride.after->projected(face), stride.from.next()};
  std::vector<lp::Condition> enabled;
  for (const std::size_t i : outgoing_[stride.mode]) enabled.push_back(jump(on, i).condition);
  return table_.any(std::move(enabled));
}

Mover::Arrival Mover::jump(const Arrival& from, std::size_t transition,
                           std::optional<std::size_t> face) {
  const Transition& taken = model_.transitions[transition];
  const lp::Condition guard = holds(taken.guard, from);
  if (guard == lp::never) return {taken.to, nullptr, from.step, guard};
  Arrival to = from;
  to.mode = taken.to;
  to.jumps.push_back({from.step, transition, face});
  if (!taken.reset.empty()) {
    to.image = from.image->reset(taken.reset, input_step_at(from.step));
    to.passed.clear();
  }
  to.condition = table_.all({guard, holds(model_.modes[taken.to].invariant, to)});
  return to;
}

void Mover::add_move(const Arrival& at) {
  lp::Condition condition = at.condition;
  if (const Predicate& inputs = model_.modes[at.mode].input_constraint;
      !inputs.is_true() && at.step < basis_.input_rows()) {
    condition =
        table_.all({condition, propagator_.propagate(inputs, {*at.image, at.mode, at.step, at.step},
                                                     lp::Boundary::firm)});
  }
  Arc& arc = moves_.emplace_back(Move{at.mode, at.image, {{}, condition}}).arc;
  if (at.jumps.empty()) return;
  arc.jump = at.jumps.front();
  arc.further_jumps.assign(at.jumps.begin() + 1, at.jumps.end());
}

void Mover::arrive(Arrival at, const Open& open) {
  const bool timeless = model_.modes[at.mode].terminal;
  if (!crossing_ || (at.step > 0 && !timeless)) return add_move(at);
  overwhelmed_ = overwhelmed_ || moves_.size() > most_moves;
  if (overwhelmed_ || !open(at.condition)) return;

  at.passed.push_back(at.mode);
  std::vector<lp::Condition> enabled;
  for (const std::size_t i : outgoing_[at.mode]) {
    if (std::ranges::count(at.jumps, i, &Jump::transition) > 0) continue;
    Arrival next = jump(at, i);
    // Coming back with the same state opens nothing that was not open before.
    if (next.condition == lp::never || std::ranges::count(next.passed, next.mode) > 0) continue;
    enabled.push_back(next.condition);
    next.condition = table_.all({at.condition, next.condition});
    arrive(std::move(next), open);
  }
  if (!enabled.empty()) {
    const lp::Condition must = timeless ? lp::always : about_to_leave(at);
    at.condition = table_.all({at.condition, !table_.all({must, table_.any(std::move(enabled))})});
  }
  add_move(at);
}

// Executions that lie on a face while their neighbours do not are as thin as a gap, and left out.
lp::Condition Mover::about_to_leave(const Arrival& at) {
  const Propagator::Site here{*at.image, at.mode, at.step, at.step};
  std::vector<lp::Condition> ways_out;
  for (const Face& face : faces(at.mode)) {
    if (!face.of_invariant || propagator_.decide(face.value, here) != true ||
        propagator_.decide(face.value.times(-1), here) != true) {
      continue;
    }
    const Stride ahead{at.mode, at.step, *at.image, at.image->advanced(at.mode)};
    // The last step has no input that a condition could read.
    const bool readable =
        at.step < basis_.input_rows() ||
        propagator_.decide(face.value, {*ahead.after, at.mode, at.step, at.step}).has_value();
    if (readable) ways_out.push_back(beyond(face.value, ahead));
  }
  return table_.any(std::move(ways_out));
}

lp::Condition Mover::cross_faces(const Stride& stride, lp::Condition stranded, const Open& open) {
  std::vector<lp::Condition> rescued;
  const std::vector<Face>& all = faces(stride.mode);
  for (std::size_t f = 0; f < all.size(); ++f) {
    const Expression& face = all[f].value;
    if (all[f].of_invariant && stranded == lp::never) continue;
    const lp::Condition crossed = all[f].of_invariant
                                      ? beyond(face, stride)
                                      : table_.any({passes(face, face.times(-1), stride),
                                                    passes(face.times(-1), face, stride)});
    const lp::Condition moved = all[f].of_invariant ? table_.all({stranded, crossed}) : crossed;
    if (!open(moved)) continue;
    const Arrival on{stride.mode, stride.after->projected(face), stride.from.next()};
    for (const std::size_t i : outgoing_[stride.mode]) {
      const auto met = [&](const Band& band) { return band.is_bounded_by(face); };
      if (!all[f].of_invariant && std::ranges::none_of(bands_of(model_.transitions[i].guard), met))
        continue;
      Arrival next = jump(on, i, f);
      if (next.condition == lp::never) continue;
      rescued.push_back(table_.all({crossed, next.condition}));
      next.condition = table_.all({moved, next.condition});
      arrive(std::move(next), open);
    }
  }
  return table_.any(std::move(rescued));
}

std::vector<Move> Mover::first_moves(const Image::Ref& initial, const Open& open) {
  moves_.clear();
  for (const Start& start : model_.all_starts()) {
    Arrival at{start.mode, initial, Step{}};
    at.condition = holds(start.condition, at);
    const std::size_t first = moves_.size();
    arrive(std::move(at), open);
    for (std::size_t i = first; i < moves_.size() && model_.starts.size() > 1; ++i)
      moves_[i].arc.start = start.mode;
  }
  return moves_;
}

// Format 1 names conditions by the order in which this makes them under Jumps::sampled.
const std::vector<Move>& Mover::moves(const Stride& stride, const Open& open) {
  moves_.clear();
  Arrival landed{stride.mode, stride.after, stride.from.next()};
  const lp::Condition inside = landed.condition =
      holds(model_.modes[stride.mode].invariant, landed);
  add_move(landed);
  std::vector<lp::Condition> enabled;
  for (const std::size_t i : outgoing_[stride.mode]) {
    Arrival next = jump(landed, i);
    if (next.condition == lp::never) continue;
    enabled.push_back(next.condition);
    arrive(std::move(next), open);
  }
  if (crossing_ && !enabled.empty() && inside != lp::never) {
    if (const lp::Condition must = about_to_leave(landed); must != lp::never) {
      lp::Condition& stays = moves_.front().arc.condition;
      stays = table_.all({stays, !table_.all({must, table_.any(enabled)})});
    }
  }
  if (!enabled.empty()) enabled.push_back(inside);
  lp::Condition stranded = enabled.empty() ? !inside : !table_.any(std::move(enabled));
  if (crossing_ && !outgoing_[stride.mode].empty()) {
    const lp::Condition rescued = cross_faces(stride, stranded, open);
    if (rescued != lp::never) stranded = table_.all({stranded, !rescued});
  }
  moves_.push_back({{}, nullptr, {{}, stranded, {}, stride.from}});
  return moves_;
}

}  // namespace dodona::reach::detail
