#include "hulls.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include <dodona/core/stopped.hpp>

namespace dodona::reach::detail {
namespace {

constexpr double unbounded = std::numeric_limits<double>::infinity();

/// Takes in the last box, and doubles what has grown since, so that a slow creep comes to an end.
void widen(Box& box, const Box& last) {
  box.join(last);
  box.low -= last.low - box.low;
  box.high += box.high - last.high;
}

void include(std::vector<lp::Interval>& all, const auto& side) {
  for (std::size_t i = 0; i < all.size(); ++i)
    all[i] = {std::min(all[i].low, side(i).low), std::max(all[i].high, side(i).high)};
}

}  // namespace

Hulls::Hulls(const Model& model, Mover& mover, Image::Ref source, std::stop_token stop)
    : model_(model), mover_(mover), source_(std::move(source)), stop_(std::move(stop)) {
  const auto states = std::ssize(model.states);
  const Eigen::Index size = states + std::ssize(model.inputs);
  inputs_ = {Eigen::ArrayXd::Constant(size, -unbounded), Eigen::ArrayXd::Constant(size, unbounded),
             states};
  for (Eigen::Index i = states; i < size; ++i) {
    const lp::Interval side = model.input_set.box[static_cast<std::size_t>(i - states)];
    inputs_.low(i) = side.low - error_model::hull * std::abs(side.low);  // A decimal is no double.
    inputs_.high(i) = side.high + error_model::hull * std::abs(side.high);
  }
  for (const auto& ranges : steps_read(model.specification.formula, model.propositions.size())) {
    last_read_.push_back(ranges.empty() ? std::nullopt : std::optional(ranges.back().last));
    if (!ranges.empty()) last_ = std::max(last_, ranges.back().last);
  }
}

Box Hulls::box_of(const Image& image, Step step) const {
  Box box = inputs_;
  for (Eigen::Index i = 0; i < box.states; ++i) {
    const lp::Range range =
        image.range(Expression::of({Symbol::Kind::state, static_cast<std::size_t>(i)}), step);
    const double radius =
        range.radius + range.rounding + error_model::hull * (std::abs(range.center) + range.radius);
    box.low(i) = range.center - radius;
    box.high(i) = range.center + radius;
  }
  return box;
}

bool Hulls::clear_of_propositions(const Box& box, ModeId mode, Step step, Unlisted& seen) const {
  for (std::size_t p = 0; p < last_read_.size(); ++p) {
    if (last_read_[p] < step) continue;
    const double distance = box.distance(model_.propositions[p].predicate, mode);
    if (!(distance > 0)) return false;
    seen.distances[p] = std::min(seen.distances[p], distance);
  }
  include(seen.box, [&](std::size_t i) {
    return lp::Interval{box.low(static_cast<Eigen::Index>(i)),
                        box.high(static_cast<Eigen::Index>(i))};
  });
  return true;
}

void Hulls::take_transitions(const Box& box, ModeId mode, Step step, Exits& exits) const {
  for (const std::size_t i : mover_.outgoing(mode)) {
    const Transition& transition = model_.transitions[i];
    if (box.distance(transition.guard, mode) > 0) continue;
    Box taken = box;
    if (!taken.narrow(transition.guard, mode)) continue;
    taken.assign(transition.reset);
    if (!taken.narrow(model_.modes[transition.to].invariant, transition.to)) continue;
    exits.try_emplace(i, step, taken).first->second.second.join(taken);
  }
}

void Hulls::cross_faces(const Box& before, const Box& landed, ModeId mode, Step step,
                        Exits& exits) const {
  for (const Face& face : mover_.faces(mode)) {
    for (const double side : {1.0, -1.0}) {
      const auto reaches = [&](const Box& box, double sign) {
        return sign > 0 ? box.range(face.value).high >= 0 : box.range(face.value).low <= 0;
      };
      const bool leaves = face.of_invariant && side > 0;
      if (!reaches(landed, side) || !(leaves || reaches(before, -side))) continue;
      Box moved = landed;
      moved.narrow(face.value, -side);
      if (moved.project(face.value)) take_transitions(moved, mode, step, exits);
    }
  }
}

/// Through one mode, until the invariant has cut everything off.
bool Hulls::follow(const Entry& entry, Step step, std::size_t& budget, Exits& exits,
                   Unlisted& seen) {
  auto [id, box] = entry;
  const Mode& mode = model_.modes[id];
  const bool crossing = model_.jumps == Jumps::crossing;
  const Eigen::Index count = box.low.size() - box.states;
  // A chain of jumps still reads the input of an earlier mode, and the last step has none.
  box.low.tail(count) = inputs_.low.tail(count);
  box.high.tail(count) = inputs_.high.tail(count);
  if (!box.low.allFinite() || !box.high.allFinite() || !clear_of_propositions(box, id, step, seen))
    return false;
  if (crossing) take_transitions(box, id, step, exits);
  if (mode.terminal || !box.narrow(mode.input_constraint, id)) return true;

  const std::unique_ptr<Flowpipe> flowpipe = source_->flowpipe(id, box);
  for (Box before = box; step < last_; before = box) {
    if (budget == 0) return false;
    if (--budget % 1024 == 0) Stopped::throw_if(stop_);
    if (!flowpipe->advance(box)) return false;
    ++step;
    if ((box.low > box.high).any()) break;
    take_transitions(box, id, step, exits);
    if (crossing && !mover_.outgoing(id).empty()) cross_faces(before, box, id, step, exits);
    if (!box.narrow(mode.invariant, id)) break;
    if (!clear_of_propositions(box, id, step, seen)) return false;
  }
  return true;
}

bool Hulls::safe(std::span<const Entry> entries, Step step, std::size_t& budget) {
  constexpr std::size_t visits_before_widening = 16;
  Agenda agenda;
  for (const Entry& entry : entries) agenda.emplace(step, entry);
  Unlisted seen = unlisted_.value_or(
      Unlisted{step, std::vector<lp::Interval>(model_.states.size(), {unbounded, -unbounded}),
               std::vector<double>(model_.propositions.size(), unbounded)});
  // The agenda goes by step, so a box that was visited had at least as much time left.
  std::map<ModeId, std::vector<Box>> visited;
  while (!agenda.empty() && agenda.begin()->first <= last_) {
    auto next = agenda.extract(agenda.begin());
    Entry& entry = next.mapped();
    std::vector<Box>& boxes = visited[entry.mode];
    if (std::ranges::any_of(boxes, [&](const Box& box) { return box.contains(entry.box); }))
      continue;
    if (budget <= boxes.size()) return false;
    budget -= 1 + boxes.size() / 8;
    if (boxes.size() >= visits_before_widening) {
      widen(entry.box, boxes.back());
      entry.box.narrow(model_.modes[entry.mode].invariant, entry.mode);
    }
    boxes.push_back(entry.box);
    Exits exits;
    if (!follow(entry, next.key(), budget, exits, seen)) return false;
    for (auto& [transition, exit] : exits)
      agenda.emplace(exit.first, Entry{model_.transitions[transition].to, std::move(exit.second)});
  }
  unlisted_ = std::move(seen);
  return true;
}

}  // namespace dodona::reach::detail
