#include "hulls.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include <dodona/core/stopped.hpp>

#include "../numbers/error_model.hpp"
#include "switching.hpp"

namespace dodona::reach::detail {
namespace {

constexpr double unbounded = std::numeric_limits<double>::infinity();

/// Takes in the last box, and doubles what has grown since, so that a slow creep comes to an end.
void widen(Box& box, const Box& last) {
  box.join(last);
  box.low -= last.low - box.low;
  box.high += box.high - last.high;
}

/// Beyond this many states, a shape for each step would cost more memory than it is worth.
constexpr Eigen::Index most_shaped_states = 32;

constexpr std::size_t steps_between_checks = 1024;  ///< For a stop.
constexpr std::size_t comparisons_a_step = 8;  ///< Of two boxes, which cost as much as one step.

void include(std::vector<lp::Interval>& all, const auto& side) {
  for (std::size_t i = 0; i < all.size(); ++i)
    all[i] = {std::min(all[i].low, side(i).low), std::max(all[i].high, side(i).high)};
}

void include(Unlisted& all, const Unlisted& part) {
  include(all.box, [&](std::size_t i) { return part.box[i]; });
  for (std::size_t p = 0; p < all.distances.size(); ++p)
    all.distances[p] = std::min(all.distances[p], part.distances[p]);
}

/// Whether `a`, even with its distances times `factor`, is nearer than `b` to some proposition.
bool is_nearer(const Unlisted& a, const Unlisted& b, double factor = 1) {
  return !std::ranges::equal(a.distances, b.distances,
                             [&](double near, double far) { return near * factor >= far; });
}

Unlisted nothing_seen(const Model& model, Step after) {
  return {after, std::vector<lp::Interval>(model.states.size(), {unbounded, -unbounded}),
          std::vector<double>(model.propositions.size(), unbounded)};
}

/// Around entries to one mode, the first of which is the earliest.
Hulls::Entry joined(std::span<const Hulls::Entry> entries) {
  Hulls::Entry all = entries.front();
  if (entries.size() == 1) return all;
  std::vector<const Zonotope*> shapes;
  for (const Hulls::Entry& entry : entries) {
    all.box.join(entry.box);
    const Zonotope* shape = entry.box.shape.get();
    if (shape != nullptr &&
        (shapes.empty() || shape->generators.cols() == shapes[0]->generators.cols()))
      shapes.push_back(shape);
  }
  if (shapes.size() == entries.size())
    all.box.shape = std::make_shared<const Zonotope>(Zonotope::around(shapes));
  return all;
}

/// Keeps a list of exits short, by joining neighbours.
void thin_out(std::vector<Hulls::Entry>& exits) {
  constexpr std::size_t most_exits = 4096;
  if (exits.size() < most_exits) return;
  for (std::size_t i = 0; i < most_exits / 2; ++i) {
    exits[i] = joined(std::span(exits).subspan(2 * i, 2));
    exits[i].box.shape = nullptr;  // It has a generator more than the exits to come.
  }
  exits.resize(most_exits / 2);
}

}  // namespace

Hulls::Hulls(const Model& model, const JumpRules& rules, Image::Ref source, std::stop_token stop,
             bool tight)
    : model_(model),
      rules_(rules),
      source_(std::move(source)),
      stop_(std::move(stop)),
      tight_(tight) {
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

Box Hulls::box_of(const Image& image, Step step, std::size_t columns) const {
  Box box = inputs_;
  const bool shaped = box.states <= most_shaped_states;
  Zonotope shape{Eigen::VectorXd(box.states),
                 Eigen::MatrixXd::Zero(box.states, shaped ? static_cast<Eigen::Index>(columns) : 0),
                 Eigen::VectorXd(box.states)};
  for (Eigen::Index i = 0; i < box.states; ++i) {
    const lp::Form form =
        image.form(Expression::of({Symbol::Kind::state, static_cast<std::size_t>(i)}), step);
    const auto [center, radius, rounding] = form.range();
    shape.center(i) = center;
    shape.slack(i) = rounding + error_model::hull * (std::abs(center) + radius);
    box.low(i) = center - (radius + shape.slack(i));
    box.high(i) = center + (radius + shape.slack(i));
    for (auto column = static_cast<Eigen::Index>(form.first);
         const double size : form.coefficients) {
      if (column < shape.generators.cols()) {
        shape.generators(i, column++) = size;
      } else {
        shape.slack(i) += std::abs(size);
      }
    }
  }
  if (shaped) box.shape = std::make_shared<const Zonotope>(std::move(shape));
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
  for (const std::size_t i : rules_.outgoing(mode)) {
    const Transition& transition = model_.transitions[i];
    if (box.distance(transition.guard, mode) > 0) continue;
    Box taken = box;
    const auto keep = [&](const Predicate& part, ModeId in) { return taken.narrow(part, in); };
    if (!rules_.take(i, keep, [&](const auto& reset) { taken.assign(reset); })) continue;
    std::vector<Entry>& all = exits[i];
    if (!is_sink(transition.to)) taken.shape = nullptr;
    if (all.empty() || is_sink(transition.to)) {
      all.push_back({transition.to, step, std::move(taken)});
      thin_out(all);
    } else {
      all.front().box.join(taken);
    }
  }
}

void Hulls::cross_faces(const Box& before, const Box& landed, ModeId mode, Step step,
                        Exits& exits) const {
  for (const Face& face : rules_.faces(mode)) {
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
bool Hulls::follow(Entry entry, Exits& exits, Trial& trial) {
  auto [id, step, box] = std::move(entry);
  auto& [budget, tighten, seen] = trial;
  const Mode& mode = model_.modes[id];
  const bool crossing = rules_.crossing();
  const Eigen::Index count = box.low.size() - box.states;
  // A chain of jumps still reads the input of an earlier mode, and the last step has none.
  box.low.tail(count) = inputs_.low.tail(count);
  box.high.tail(count) = inputs_.high.tail(count);
  if (!box.low.allFinite() || !box.high.allFinite() || !clear_of_propositions(box, id, step, seen))
    return false;
  if (crossing) take_transitions(box, id, step, exits);
  if (mode.terminal || !box.narrow(mode.input_constraint, id)) return true;

  const std::unique_ptr<Flowpipe> flowpipe = whole(*source_).flowpipe(id, box);
  const bool shaped = box.states <= most_shaped_states &&
                      std::ranges::any_of(rules_.outgoing(id), [&](std::size_t i) {
                        return is_sink(model_.transitions[i].to);
                      });
  box.shape = nullptr;
  for (Box before = box; step < last_; before = box) {
    if (budget == 0) return false;
    if (--budget % steps_between_checks == 0) Stopped::throw_if(stop_);
    if (!flowpipe->advance(box)) return false;
    ++step;
    if ((box.low > box.high).any()) break;
    if (shaped) box.shape = std::make_shared<const Zonotope>(flowpipe->shape());
    take_transitions(box, id, step, exits);
    if (crossing && !rules_.outgoing(id).empty()) cross_faces(before, box, id, step, exits);
    if (!box.narrow(mode.invariant, id)) break;
    if (!clear_of_propositions(box, id, step, seen)) return false;
  }
  return true;
}

std::optional<Unlisted> Hulls::attempt(std::span<const Entry> entries, std::size_t& budget,
                                       bool tighten) {
  constexpr std::size_t visits_before_widening = 16;
  Trial trial{budget, tighten, nothing_seen(model_, entries.front().step)};
  std::multimap<Step, Entry> agenda;
  for (auto first = entries.begin(), end = first; first != entries.end(); first = end) {
    end = std::find_if(first, entries.end(),
                       [&](const Entry& one) { return one.mode != first->mode; });
    agenda.emplace(first->step, joined({first, end}));
  }
  // The agenda goes by step, so a box that was visited had at least as much time left.
  std::map<ModeId, std::vector<Box>> visited;
  while (!agenda.empty() && agenda.begin()->first <= last_) {
    Entry entry = std::move(agenda.extract(agenda.begin()).mapped());
    std::vector<Box>& boxes = visited[entry.mode];
    if (std::ranges::any_of(boxes, [&](const Box& box) { return box.contains(entry.box); }))
      continue;
    if (budget <= boxes.size()) return std::nullopt;
    budget -= 1 + boxes.size() / comparisons_a_step;
    if (boxes.size() >= visits_before_widening) {
      widen(entry.box, boxes.back());
      entry.box.narrow(model_.modes[entry.mode].invariant, entry.mode);
    }
    boxes.push_back(entry.box);
    Exits exits;
    if (!follow(std::move(entry), exits, trial)) return std::nullopt;
    for (auto& [transition, taken] : exits) {
      if (!is_sink(taken.front().mode)) {
        agenda.emplace(taken.front().step, std::move(taken.front()));
      } else if (!divide(taken, trial)) {
        return std::nullopt;
      }
    }
  }
  return std::move(trial.seen);
}

bool Hulls::divide(std::span<const Entry> entries, Trial& trial) {
  if (const auto whole = attempt(entries, trial.budget, false)) {
    record(entries, *whole, trial);
    return true;
  }
  const std::size_t half = entries.size() / 2;
  return half > 0 && trial.budget > 0 && divide(entries.subspan(half), trial) &&
         divide(entries.first(half), trial);
}

void Hulls::record(std::span<const Entry> entries, const Unlisted& whole, Trial& trial) {
  constexpr double worthwhile_gain = 1.02;
  const std::size_t half = entries.size() / 2;
  if (!trial.tighten || half == 0 || !is_nearer(whole, trial.seen))
    return include(trial.seen, whole);
  const auto early = attempt(entries.first(half), trial.budget, true);
  const auto late = attempt(entries.subspan(half), trial.budget, true);
  if (!early || !late) return include(trial.seen, whole);
  Unlisted both = *early;
  include(both, *late);
  if (!is_nearer(whole, both, worthwhile_gain)) return include(trial.seen, whole);
  // The nearer half goes first, since it may leave nothing to gain in the other.
  const bool late_first = is_nearer(*late, *early);
  if (late_first) record(entries.subspan(half), *late, trial);
  record(entries.first(half), *early, trial);
  if (!late_first) record(entries.subspan(half), *late, trial);
}

bool Hulls::safe_however_they_switch(Step step, std::size_t columns) {
  if (!switching_) {
    std::vector<Unlisted> clear;
    const auto look = [&](Step at, const Box& box, const RangeOf& range) {
      Unlisted& seen = clear.emplace_back(nothing_seen(model_, Step{at - 1}));
      for (Eigen::Index i = 0; i < box.states; ++i)
        seen.box[static_cast<std::size_t>(i)] = {box.low(i), box.high(i)};
      for (std::size_t p = 0; p < last_read_.size(); ++p) {
        for (ModeId mode; last_read_[p] >= at && mode < model_.modes.size(); ++mode)
          seen.distances[p] = std::min(seen.distances[p],
                                       distance_to(model_.propositions[p].predicate, mode, range));
      }
      if (!std::ranges::all_of(seen.distances, [](double one) { return one > 0; })) clear.clear();
    };
    if (!enclose_any_switching(model_, whole(*source_), box_of(*source_, Step{}, columns), last_,
                               stop_, look))
      clear.clear();
    for (std::size_t i = clear.size(); i-- > 1;) include(clear[i - 1], clear[i]);
    switching_ = std::move(clear);
  }
  const auto found = std::ranges::find(*switching_, step, &Unlisted::after);
  if (found == switching_->end()) return false;
  unlisted_ ? include(*unlisted_, *found) : void(unlisted_ = *found);
  return true;
}

bool Hulls::safe(std::span<const Entry> entries, std::size_t& budget) {
  std::size_t spare = budget;
  std::optional<Unlisted> found = attempt(entries, budget, false);
  if (!found) return false;
  Trial trial{spare, tight_, unlisted_.value_or(nothing_seen(model_, found->after))};
  if (tight_ && !is_sink(entries.front().mode) && is_nearer(*found, trial.seen)) {
    if (auto tighter = attempt(entries, spare, true)) found = std::move(tighter);
  }
  record(entries, *found, trial);
  unlisted_ = std::move(trial.seen);
  return true;
}

}  // namespace dodona::reach::detail
