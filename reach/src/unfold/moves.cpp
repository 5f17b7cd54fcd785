#include "moves.hpp"

#include <algorithm>
#include <utility>

#include "../model/bands.hpp"

namespace dodona::reach::detail {
namespace {

constexpr std::size_t most_moves = 100'000;

/// Guards and resets read the input of the step just taken.
Step input_step_at(Step step) {
  return Step{step == 0 ? 0 : step - 1};
}

}  // namespace

Mover::Mover(const Model& model, const Basis& basis, lp::Conditions& table, Propagator& propagator)
    : model_(model), basis_(basis), table_(table), propagator_(propagator), rules_(model) {}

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
  const Arrival on{stride.mode, whole(*stride.after).projected(face), stride.from.next()};
  std::vector<lp::Condition> enabled;
  for (const std::size_t i : rules_.outgoing(stride.mode)) enabled.push_back(jump(on, i).condition);
  return table_.any(std::move(enabled));
}

lp::Condition Mover::begins_enabled_on(const Expression& face, const Stride& stride) {
  if (!lies_on(face, {stride.before, stride.mode, stride.from, stride.from})) return lp::never;
  std::vector<lp::Condition> enabled;
  for (const std::size_t i : rules_.outgoing(stride.mode)) {
    enabled.push_back(propagator_.propagate(
        model_.transitions[i].guard,
        {stride.before, stride.mode, stride.from, input_step_at(stride.from)}, lp::Boundary::firm));
  }
  return table_.any(std::move(enabled));
}

lp::Condition Mover::input_allowed(const Arrival& at) {
  const Predicate& inputs = model_.modes[at.mode].input_constraint;
  if (inputs.is_true() || at.step >= basis_.input_rows()) return lp::always;
  return propagator_.propagate(inputs, {*at.image, at.mode, at.step, at.step}, lp::Boundary::firm);
}

lp::Condition Mover::admitted(const Arrival& at) {
  // Constant inputs are chosen already, and so is the one that the guards of step 0 read.
  if (basis_.constant_input() || at.step == 0 || at.step >= basis_.input_rows())
    return input_allowed(at);
  const auto [known, added] = has_inputs_.try_emplace({at.mode, basis_.phase_of(at.step)});
  if (added)
    known->second =
        propagator_.possible(lp::Conjunction{}.with(table_, input_allowed(at)).members());
  return lp::Condition::constant(known->second);
}

Mover::Arrival Mover::jump(const Arrival& from, std::size_t transition,
                           std::optional<std::size_t> face) {
  const ModeId target = model_.transitions[transition].to;
  Arrival to{from.mode, from.image, from.step};
  std::vector<lp::Condition> needs;
  const auto keep = [&](const Predicate& predicate, ModeId mode) {
    to.mode = mode;
    return needs.emplace_back(holds(predicate, to)) != lp::never;
  };
  const auto assign = [&](const std::vector<Assignment>& reset) {
    to.image = whole(*from.image).reset(reset, input_step_at(from.step));
  };
  if (!rules_.take(transition, keep, assign)) return {target, nullptr, from.step, lp::never};
  needs.push_back(admitted(to));
  to.condition = table_.all(std::move(needs));
  to.jumps = from.jumps;
  to.jumps.push_back({from.step, transition, face});
  if (to.image == from.image) to.passed = from.passed;
  to.fleeting = from.fleeting;
  return to;
}

void Mover::add_move(const Arrival& at) {
  const lp::Condition condition = table_.all({at.condition, input_allowed(at)});
  Arc& arc = moves_.emplace_back(Move{at.mode, at.image, {{}, condition}}).arc;
  if (at.jumps.empty()) return;
  arc.jump = at.jumps.front();
  arc.further_jumps.assign(at.jumps.begin() + 1, at.jumps.end());
  arc.fleeting = at.fleeting;
}

void Mover::forbid_staying(lp::Condition where) {
  lp::Condition& stays = moves_.front().arc.condition;
  stays = table_.all({stays, !where});
}

bool Mover::can_wait(Step step) const {
  return step < basis_.input_rows() || basis_.constant_input() || basis_.input().columns() == 0;
}

lp::Condition Mover::closes(const Arrival& at, std::size_t transition) {
  if (!can_wait(at.step)) return lp::always;
  return !jump({at.mode, at.image->advanced(at.mode), at.step.next()}, transition).condition;
}

// A jump that stays enabled can be taken a step later, which is the same in the limit. So where
// time can pass, a chain ends only with a jump that is about to close.
void Mover::arrive(Arrival at, const Open& open, lp::Condition may_end) {
  if (!rules_.crossing()) return add_move(at);
  overwhelmed_ = overwhelmed_ || moves_.size() > most_moves;
  if (overwhelmed_ || !open(at.condition)) return;

  const bool terminal = model_.modes[at.mode].terminal;
  const bool timeless = rules_.takes_no_time(at.mode, at.step);
  at.passed.push_back(at.mode);
  const bool may_escape =
      !terminal && !rules_.outgoing(at.mode).empty() && model_.semantics == Semantics::current;
  const lp::Condition leaving = may_escape ? about_to_leave(at) : lp::never;
  std::vector<lp::Condition> enabled;
  std::vector<std::pair<std::size_t, Arrival>> ways;
  lp::Condition urged = lp::never;
  lp::Condition driven_on = lp::never;
  for (const std::size_t i : rules_.outgoing(at.mode)) {
    const auto uses = std::ranges::count(at.jumps, i, &Jump::transition);
    if (uses >= (leaving == lp::never ? 1 : most_uses_in_a_chain)) continue;
    Arrival next = jump(at, i);
    if (next.condition == lp::never) continue;
    // Ending here would cost a step: the execution would leave, be moved back and jump only then.
    const lp::Condition escapes =
        leaving == lp::never
            ? lp::never
            : table_.all({leaving, next.condition, closes(at, i), !about_to_leave(next)});
    if (can_wait(at.step)) driven_on = table_.any({driven_on, escapes});
    // Unless it escapes so, a jump that comes back opens nothing that was not open before.
    if (uses > 0 || std::ranges::count(next.passed, next.mode) > 0) {
      next.condition = table_.all({at.condition, escapes});
      arrive(std::move(next), open, may_end);
      continue;
    }
    if (timeless) enabled.push_back(next.condition);
    if (model_.transitions[i].urgent) urged = table_.any({urged, next.condition});
    next.fleeting |= !timeless && !model_.transitions[i].urgent && leaving != lp::always;
    ways.emplace_back(i, std::move(next));
  }
  for (auto& [i, next] : ways) {
    next.condition = table_.all({at.condition, next.condition});
    const lp::Condition ends = timeless ? may_end : table_.any({urged, closes(at, i)});
    arrive(std::move(next), open, ends);
  }
  if (!enabled.empty()) {
    const lp::Condition must = terminal ? lp::always : about_to_leave(at);
    at.condition = table_.all({at.condition, !table_.all({must, table_.any(std::move(enabled))})});
  }
  at.condition = table_.all({at.condition, may_end, !urged, !driven_on});
  add_move(at);
}

void Mover::after_first_jump(Arrival at, ModeId from, const Open& open) {
  const bool same_state = model_.transitions[at.jumps.front().transition].reset.empty();
  if (same_state && !model_.modes[at.mode].terminal) at.passed.push_back(from);
  arrive(std::move(at), open);
}

bool Mover::lies_on(const Expression& face, const Propagator::Site& site) {
  return propagator_.decide(face, site) == true && propagator_.decide(face.times(-1), site) == true;
}

// Executions that lie on a face while their neighbours do not are as thin as a gap, and left out.
lp::Condition Mover::about_to_leave(const Arrival& at) {
  const Propagator::Site here{*at.image, at.mode, at.step, at.step};
  std::vector<lp::Condition> ways_out;
  for (const Face& face : rules_.faces(at.mode)) {
    if (!face.of_invariant || !lies_on(face.value, here)) continue;
    const Stride ahead{at.mode, at.step, *at.image, at.image->advanced(at.mode)};
    // The last step has no input that a condition could read.
    const bool readable =
        at.step < basis_.input_rows() ||
        propagator_.decide(face.value, {*ahead.after, at.mode, at.step, at.step}).has_value();
    if (readable) ways_out.push_back(beyond(face.value, ahead));
  }
  return table_.any(std::move(ways_out));
}

const std::vector<bool>& Mover::equalities_on(std::size_t face, ModeId mode) {
  const auto [known, added] = equalities_.try_emplace({mode, face});
  const Face& own = rules_.faces(mode)[face];
  for (std::size_t k = 0; added && k < rules_.outgoing(mode).size(); ++k) {
    const std::vector<Band> bands = bands_of(model_.transitions[rules_.outgoing(mode)[k]].guard);
    known->second.push_back(std::ranges::any_of(bands, [&](const Band& band) {
      return band.is_bounded_by(own.value) && (band.is_equality() || !own.of_invariant);
    }));
  }
  return known->second;
}

lp::Condition Mover::cross(std::size_t face, const Stride& stride, lp::Condition inside,
                           std::span<const lp::Condition> landed, const Open& open) {
  const Expression& value = rules_.faces(stride.mode)[face].value;
  const bool of_invariant = rules_.faces(stride.mode)[face].of_invariant;
  const std::vector<std::size_t>& transitions = rules_.outgoing(stride.mode);
  const std::vector<bool>& equality_here = equalities_on(face, stride.mode);
  const lp::Condition left = of_invariant && inside != lp::always
                                 ? table_.all({!inside, beyond(value, stride)})
                                 : lp::never;
  const lp::Condition passed = std::ranges::count(equality_here, true) > 0
                                   ? table_.any({passes(value, value.times(-1), stride),
                                                 passes(value.times(-1), value, stride)})
                                   : lp::never;
  std::optional<Arrival> on;
  std::vector<lp::Condition> rescued;
  for (std::size_t k = 0; k < transitions.size(); ++k) {
    const lp::Condition overshot = table_.all({left, !landed[k]});
    const lp::Condition moved = table_.any({overshot, equality_here[k] ? passed : lp::never});
    if (!open(moved)) continue;
    if (!on) on = {stride.mode, whole(*stride.after).projected(value), stride.from.next()};
    Arrival next = jump(*on, transitions[k], face);
    if (next.condition == lp::never) continue;
    rescued.push_back(next.condition = table_.all({moved, next.condition}));
    if (model_.transitions[transitions[k]].urgent) forbid_staying(next.condition);
    after_first_jump(std::move(next), stride.mode, open);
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

const std::vector<Move>& Mover::moves(const Stride& stride, const Open& open) {
  moves_.clear();
  Arrival landed{stride.mode, stride.after, stride.from.next()};
  const lp::Condition inside = landed.condition =
      holds(model_.modes[stride.mode].invariant, landed);
  add_move(landed);
  std::vector<lp::Condition> enabled;
  for (const std::size_t i : rules_.outgoing(stride.mode)) {
    Arrival next = jump(landed, i);
    enabled.push_back(next.condition);
    if (model_.transitions[i].urgent) forbid_staying(next.condition);
    if (next.condition != lp::never) after_first_jump(std::move(next), stride.mode, open);
  }
  const lp::Condition can_jump = table_.any(enabled);
  if (rules_.crossing() && can_jump != lp::never && inside != lp::never)
    forbid_staying(table_.all({about_to_leave(landed), can_jump}));
  lp::Condition stranded = table_.all({!inside, !can_jump});
  for (std::size_t face = 0;
       rules_.crossing() && !enabled.empty() && face < rules_.faces(stride.mode).size(); ++face) {
    stranded = table_.all({stranded, !cross(face, stride, inside, enabled, open)});
  }
  moves_.push_back({{}, nullptr, {{}, stranded, {}, stride.from}});
  return moves_;
}

}  // namespace dodona::reach::detail
