// Every order of the modes at once: the mean of their dynamics, and what each mode adds to that as
// a disturbance, which is bounded together with the states.

#include <algorithm>
#include <limits>

#include "../numbers/error_model.hpp"
#include "sweep.hpp"
#include "tracer.hpp"

namespace dodona::reach::detail {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// One mode with the mean dynamics. `disturbed` gets the states in which the modes differ.
Model mean_of(const Model& model, std::vector<Index>& disturbed) {
  Model mean = model;
  Dynamics sum = model.modes[0].dynamics;
  const double share = 1 / static_cast<double>(model.modes.size());
  VectorXd differences = VectorXd::Zero(sum.c.size());
  for (const Mode& mode : std::span(model.modes).subspan(1)) {
    const auto& [a, b, c] = mode.dynamics;
    const Dynamics& first = model.modes[0].dynamics;
    differences += MatrixXd(a - first.a).cwiseAbs().rowwise().sum() +
                   MatrixXd(b - first.b).cwiseAbs().rowwise().sum() + (c - first.c).cwiseAbs();
    sum = {sum.a + share * (a - first.a), sum.b + share * (b - first.b),
           sum.c + share * (c - first.c)};
  }
  for (Index i = 0; i < differences.size(); ++i) {
    if (differences(i) != 0) disturbed.push_back(i);
  }
  mean.modes = {{"", sum}};
  mean.transitions.clear();
  return mean;
}

double depth_in(const TimedAutomaton::Place& place,
                const std::function<lp::Interval(Index)>& range) {
  double deepest = -HUGE_VAL;
  for (const TimedAutomaton::Hazard& hazard : place.hazards) {
    double depth = std::numeric_limits<double>::max();
    for (const Slab& slab : hazard.margins.slabs)
      depth = std::min(depth, slab.depth(range(slab.place)));
    if (hazard.when.depth(range(TimedAutomaton::time_row)) >= 0) deepest = std::max(deepest, depth);
  }
  return deepest;
}

}  // namespace

Tracing trace_any_switching(TimedAutomaton& automaton, std::size_t level, Effort& effort,
                            const Watcher& watcher) {
  constexpr int most_tries = 20;
  // By which a guess at the disturbance exceeds what it has shown. Less costs more rises.
  const double room = 1 + 0.02 / static_cast<double>(1 + level);
  const Model& model = automaton.model;
  if (std::ranges::any_of(model.transitions,
                          [](const Transition& one) { return !one.reset.empty(); }))
    return {.whole = false};
  std::vector<Index> disturbed;
  const Model mean = mean_of(model, disturbed);
  TimedAutomaton middle(mean);
  const TimedAutomaton::Stride& stride = middle.stride(ModeId{}, level);

  // It watches the rows of every mode, each followed by what the mode adds.
  TimedAutomaton::Place place = middle.place(ModeId{});
  const auto count = std::ssize(disturbed);
  std::vector<Index> firsts;
  place.rows.resize(0, automaton.size());
  for (ModeId mode; mode < model.modes.size(); ++mode) {
    const TimedAutomaton::Place& own = automaton.place(mode);
    const Index first = firsts.emplace_back(place.rows.rows());
    place.rows.conservativeResize(first + own.rows.rows() + count, Eigen::NoChange);
    place.rows.middleRows(first, own.rows.rows()) = own.rows;
    for (Index i = first + own.rows.rows(); const Index state : disturbed)
      place.rows.row(i++) = own.generator.row(state) - place.generator.row(state);
  }
  const VectorXd spread = MatrixXd(place.rows * automaton.swing).cwiseAbs().rowwise().sum();

  // A disturbance of 1 moves the states by at most this in a stride, and then goes with the flow.
  // Between the strides' ends, it may be up to a stride younger, so it counts with the next one's
  // size.
  MatrixXd kick = MatrixXd::Zero(automaton.size(), 0);
  std::vector<Index> owners;
  for (Index i = 0; const Index state : disturbed) {
    add_box(kick, stride.growth.col(state) * stride.time);
    owners.resize(static_cast<std::size_t>(kick.cols()), i++);
  }
  // By age: how far each row has been moved by each disturbance, since that rose by 1.
  std::vector<MatrixXd> gains{MatrixXd::Zero(place.rows.rows(), count)};
  VectorXd size = VectorXd::Zero(count);  // It never falls, so it holds for all earlier time.
  std::vector<std::pair<std::size_t, VectorXd>> rises;  // With the stride from which each counts.

  MatrixXd start = automaton.initial;
  add_box(start, error_model::hull * start.cwiseAbs().rowwise().sum().head(automaton.states));
  Response response(middle, place, stride);
  Tracing tracing{.trouble = "the bounds reach the unsafe set, if the modes switch freely",
                  .latest = automaton.end};
  Moment from(place, start);
  do {
    Moment to(place, stride.matrix * from.set);
    response.advance();
    const MatrixXd values = MatrixXd(place.rows * kick).cwiseAbs();
    MatrixXd& gain = gains.emplace_back(MatrixXd(gains.back()));
    for (Index j = 0; const Index owner : owners) gain.col(owner) += values.col(j++);
    kick = MatrixXd(stride.matrix * kick);
    effort.spend(static_cast<double>((std::ssize(rises) + 1) * (100 + gain.size()) +
                                     kick.size() * kick.rows()));

    const std::size_t now = gains.size() - 1;
    VectorXd pad = place.rows.cwiseAbs() * bulge(from, stride) + response.radius();
    for (const auto& [since, rise] : rises)
      pad.noalias() += gains[std::min(now, now - since + 2)] * rise;
    const MatrixXd& newest = gains[std::min<std::size_t>(now, 2)];
    VectorXd low;
    VectorXd high;
    VectorXd guess = size;
    for (int tries = 0;; ++tries) {
      const VectorXd all = (1 + error_model::hull) * (pad + newest * (guess - size)) +
                           error_model::hull * (to.center.cwiseAbs() + to.radius);
      low = (from.center - from.radius).cwiseMin(to.center - to.radius) - all;
      high = (from.center + from.radius).cwiseMax(to.center + to.radius) + all;
      VectorXd shown = VectorXd::Zero(count);
      const VectorXd magnitudes = high.cwiseMax(-low) + spread;
      for (ModeId mode; mode < firsts.size(); ++mode)
        shown = shown.cwiseMax(
            magnitudes.segment(firsts[mode] + automaton.place(mode).rows.rows(), count));
      if (!all.allFinite() || tries == most_tries) return {.whole = false};
      if ((shown.array() < guess.array()).all()) break;
      guess = guess.cwiseMax(room * shown +
                             VectorXd::Constant(count, std::numeric_limits<double>::min()));
    }
    if (guess != size) rises.emplace_back(now, guess - size);
    size = guess;
    for (ModeId mode; mode < firsts.size(); ++mode) {
      const auto range = [&](Index row) {
        return lp::Interval{low(firsts[mode] + row), high(firsts[mode] + row)};
      };
      if (watcher)
        watcher(mode, range(TimedAutomaton::time_row), range(TimedAutomaton::watched_row));
      tracing.depth = std::max(tracing.depth, depth_in(automaton.place(mode), range));
    }
    from = std::move(to);
  } while (from.set(automaton.time(), 0) < automaton.end);
  return tracing;
}

}  // namespace dodona::reach::detail
