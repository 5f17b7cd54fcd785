#include "timed_automaton.hpp"

#include <algorithm>

#include <dodona/lp/frame.hpp>
#include <dodona/reach/detail/invariant.hpp>
#include <dodona/reach/detail/pieces.hpp>

#include "../flow/exponentials.hpp"
#include "../sets/input_kinds.hpp"
#include "choices.hpp"

namespace dodona::reach::detail {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::RowVectorXd;

/// Whether `margin` is 0 or more by a constraint that allows 0.
bool is_closed(const Predicate& predicate, bool wanted, const Expression& margin) {
  using Kind = Predicate::Kind;
  if (predicate.is_constraint()) {
    return wanted && (predicate.expression.times(-1) == margin ||
                      (predicate.kind == Kind::equals_zero && predicate.expression == margin));
  }
  return std::ranges::any_of(predicate.parts, [&](const Predicate& part) {
    return is_closed(part, wanted != (predicate.kind == Kind::negation), margin);
  });
}

}  // namespace

TimedAutomaton::TimedAutomaton(const Model& its_model, Expression watched)
    : model(its_model),
      states(std::ssize(model.states)),
      inputs(std::ssize(model.inputs)),
      end(last_moment(model) * model.dt.value_or(1)),
      spans(inputs_in_dense_time(model)),
      watched_(std::move(watched)) {
  constexpr Index most_coordinates = 400;  // Each step is a dense product.
  if (size() > most_coordinates) throw OutOfReach("the model has more than 400 states and inputs");
  const lp::Frame start = lp::Frame::of(model.initial);
  // A zonotope ties its inputs together, so it serves only if they are all of one kind.
  const bool whole = spans.size() == 1 && model.input_kinds.empty();
  const lp::Frame input = whole ? lp::Frame::of(spans[0].set) : lp::Frame(box_around(spans));
  initial = MatrixXd::Zero(size(), 1 + static_cast<Index>(start.columns()));
  initial.col(0) << start.center(), input.center(), 0, 1;
  initial.topRightCorner(states, initial.cols() - 1) = start.generators();
  swing.resize(size(), 0);
  const MatrixXd generators = input.generators();
  for (std::size_t column = 0; column < input.columns(); ++column) {
    MatrixXd& into = is_constant(model, whole ? 0 : input.coordinates()[column]) ? initial : swing;
    into.conservativeResize(Eigen::NoChange, into.cols() + 1);
    into.col(into.cols() - 1).setZero().segment(states, inputs) =
        generators.col(static_cast<Index>(column));
  }
}

lp::Polytope TimedAutomaton::swing_box() const {
  lp::Polytope box;
  for (Index input = 0; input < inputs; ++input) {
    const double radius = swing.row(states + input).lpNorm<1>();
    box.box.push_back({-radius, radius});
  }
  return box;
}

RowVectorXd TimedAutomaton::row_of(const Expression& expression) const {
  const Expression plain = model.expand(expression);
  RowVectorXd row = RowVectorXd::Zero(size());
  row(size() - 1) = plain.constant;
  for (const auto& [symbol, factor] : plain.terms)
    row(static_cast<Index>(symbol.index) + (symbol.kind == Symbol::Kind::input ? states : 0)) =
        factor;
  return row;
}

Slab TimedAutomaton::slab_above(const RowVectorXd& function, bool strictly) const {
  Slab slab = Slab::above(function, strictly);
  slab.spread = RowVectorXd(slab.row * swing).lpNorm<1>();
  return slab;
}

std::vector<Region> TimedAutomaton::pieces_of(const Predicate& given, ModeId mode,
                                              const MatrixXd& after) const {
  const Predicate predicate = model.expand(given);
  std::vector<Region> regions;
  for (const Margins& piece : convex_pieces(predicate, mode)) {
    Region region;
    for (const Expression& margin : piece) {
      const RowVectorXd row = row_of(margin);
      region.add(slab_above(after.size() > 0 ? RowVectorXd(row * after) : row,
                            !margin.terms.empty() && !is_closed(predicate, true, margin)));
    }
    if (!region.empty) regions.push_back(std::move(region));
  }
  return regions;
}

Region TimedAutomaton::around(const Predicate& predicate, ModeId mode,
                              const MatrixXd& after) const {
  Region all;
  for (const Predicate& part : predicate.conjuncts()) {
    const std::vector<Region> pieces = pieces_of(part, mode, after);
    if (pieces.size() <= 1) all.add(pieces.empty() ? Region{{}, true} : pieces[0]);
  }
  return all;
}

std::vector<Region> TimedAutomaton::start_regions(const Start& start) const {
  std::vector<Region> regions = pieces_of(start.condition, start.mode);
  const auto add_cuts = [&](const lp::Polytope& set, Index first) {
    for (const auto& [normal, bound] : set.cuts) {
      RowVectorXd row = bound * RowVectorXd::Unit(size(), size() - 1);
      row.segment(first, normal.size()) = -normal;
      for (Region& region : regions) region.add(slab_above(row));
    }
  };
  add_cuts(model.initial, 0);
  if (model.input_mode == InputMode::constant) add_cuts(model.input_set, states);
  return regions;
}

void TimedAutomaton::add_exits(ModeId mode, Place& place) const {
  for (std::size_t i = 0; i < model.transitions.size(); ++i) {
    const Transition& transition = model.transitions[i];
    if (transition.from != mode) continue;
    Exit exit{i, transition.to, {}, transition.urgent};
    if (!transition.reset.empty()) exit.reset = MatrixXd::Identity(size(), size());
    for (const auto& [state, value] : transition.reset)
      exit.reset.row(static_cast<Index>(state)) = row_of(value);
    const Mode& target = model.modes[transition.to];
    // Only a transition that is surely enabled may end the flow.
    exit.urgent = exit.urgent && target.input_constraint.is_true() &&
                  pieces_of(target.invariant, transition.to).size() == 1;
    for (Region& piece : pieces_of(transition.guard, mode)) {
      exit.enabled = piece.add(around(target.invariant, transition.to, exit.reset));
      if (exit.enabled.empty) continue;
      place.exits.push_back(exit);
      if (!exit.urgent || piece.slabs.size() != 1 || piece.slabs[0].spread > 0) continue;
      Slab rest = piece.slabs[0];
      if (std::isfinite(rest.side.low) == std::isfinite(rest.side.high)) continue;
      rest.side = std::isfinite(rest.side.low) ? lp::Interval{-HUGE_VAL, rest.side.low}
                                               : lp::Interval{rest.side.high, HUGE_VAL};
      rest.strict = {};
      place.flow.add(rest);
    }
  }
}

// An execution that has flowed up to a face of the invariant is not moving inwards there.
void TimedAutomaton::finish_exit(const Place& place, Exit& exit) const {
  exit.on_entry = Region(exit.enabled).add(place.invariant);
  exit.after_flow = exit.enabled;
  for (Slab& slab : exit.after_flow.slabs) slab.strict = {};
  exit.after_flow.add(place.flow);
  for (const Slab& bound : place.flow.slabs) {
    const auto face = std::ranges::find_if(exit.after_flow.slabs, [&](const Slab& one) {
      return one.is_face() && one.row == bound.row;
    });
    if (face == exit.after_flow.slabs.end() || bound.is_face()) continue;
    if (face->side.low != bound.side.high && face->side.low != bound.side.low) continue;
    const RowVectorXd outwards =
        (face->side.low == bound.side.high ? 1 : -1) * bound.row * place.generator;
    const Slab leaving = slab_above(outwards);
    if (leaving.spread == 0 && !exit.face_and_bend)
      exit.face_and_bend = {*face, slab_above(outwards * place.generator)};
    // The input that a guard reads need not be the one that has just acted, so these stay apart.
    leaving.spread > 0 ? exit.after_flow.slabs.push_back(leaving)
                       : void(exit.after_flow.add(leaving));
  }
}

void TimedAutomaton::add_hazards(ModeId mode, Place& place) const {
  const double dt = model.dt.value_or(1);
  for (const auto& [unsafe, steps, overhang] :
       clauses_of(model.specification.formula).value_or(std::vector<Clause>{})) {
    const Slab when{RowVectorXd::Unit(size(), time()),
                    {(static_cast<double>(steps.first) - overhang[0]) * dt,
                     (static_cast<double>(steps.last) + overhang[1]) * dt}};
    for (const Region& piece : pieces_of(predicate_of(model, unsafe), mode)) {
      Hazard hazard{piece, when};
      hazard.anywhere = Region(piece).add(when);
      hazard.on_entry = Region(hazard.anywhere).add(place.invariant);
      hazard.in_flow = Region(hazard.anywhere).add(place.flow);
      place.hazards.push_back(std::move(hazard));
    }
  }
}

void TimedAutomaton::number_rows(Place& place) const {
  std::vector<RowVectorXd> rows{RowVectorXd::Unit(size(), time()), row_of(watched_)};
  const auto number = [&](Slab& slab) {
    slab.place = std::ranges::find(rows, slab.row) - rows.begin();
    if (slab.place == std::ssize(rows)) rows.push_back(slab.row);
  };
  const auto number_all = [&](Region& region) { std::ranges::for_each(region.slabs, number); };
  for (Region* region : {&place.invariant, &place.flow, &place.inputs}) number_all(*region);
  for (Exit& exit : place.exits) {
    number_all(exit.enabled);
    number_all(exit.after_flow);
    if (exit.face_and_bend) number(exit.face_and_bend->second);
  }
  for (Hazard& hazard : place.hazards) {
    for (Region* region : {&hazard.margins, &hazard.anywhere, &hazard.on_entry, &hazard.in_flow})
      number_all(*region);
  }
  place.rows.resize(std::ssize(rows), size());
  for (Index i = 0; const RowVectorXd& row : rows) place.rows.row(i++) = row;
}

const TimedAutomaton::Place& TimedAutomaton::place(ModeId mode) {
  if (const auto known = places_.find(mode); known != places_.end()) return known->second;
  const Mode& own = model.modes[mode];
  Place place{own.dynamics, MatrixXd::Zero(size(), size())};
  place.generator.topLeftCorner(states, states) = own.dynamics.a;
  place.generator.block(0, states, states, inputs) = own.dynamics.b;
  place.generator.topRightCorner(states, 1) = own.dynamics.c;
  place.generator(time(), size() - 1) = 1;
  place.second_derivative = MatrixXd(place.generator * place.generator).sparseView();
  place.flow = place.invariant = around(own.invariant, mode);
  for (Slab& slab : place.flow.slabs) slab.strict = {};
  place.inputs = around(own.input_constraint, mode);
  add_exits(mode, place);
  place.flows = !own.terminal && !place.flow.empty && end > 0;
  for (Exit& exit : place.exits) finish_exit(place, exit);
  add_hazards(mode, place);
  number_rows(place);
  place.longest_step = choice::longest_step(own.dynamics.a, end);
  return places_.emplace(mode, std::move(place)).first->second;
}

const TimedAutomaton::Stride& TimedAutomaton::stride(ModeId mode, std::size_t level) {
  if (const auto known = strides_.find({mode, level}); known != strides_.end())
    return known->second;
  const Place& own = place(mode);
  Stride stride{std::ldexp(own.longest_step, -static_cast<int>(level)),
                MatrixXd::Identity(size(), size()),
                {}};
  const MatrixXd step = series_exponential(own.dynamics, stride.time);
  stride.matrix.topLeftCorner(states, time()) = step.leftCols(time());
  stride.matrix.topRightCorner(states, 1) = step.rightCols(1);
  stride.matrix(time(), size() - 1) = stride.time;
  stride.growth = growth_within(own.dynamics.a, MatrixXd::Zero(states, states), stride.time,
                                series_exponential);
  return strides_.emplace(std::pair(mode, level), std::move(stride)).first->second;
}

}  // namespace dodona::reach::detail
