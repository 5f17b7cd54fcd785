#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "../../dense/choices.hpp"
#include "../../numbers/error_model.hpp"
#include "hybrid_check.hpp"
#include "tube.hpp"

namespace dodona::reach::detail {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::RowVectorXd;

/// Some executions, at the instant at which they come to a mode.
struct Entering {
  ModeId mode;
  CheckedSet set;
  bool initial = false;
  std::vector<const Slab*> faces{};  ///< Each of them is on all of these.
  std::vector<ModeId>
      left{};  ///< Each has been in these with its present state, and went on there.

  [[nodiscard]] bool is_on(const RowVectorXd& row, double value) const {
    return std::ranges::any_of(
        faces, [&](const Slab* face) { return face->side.low == value && face->row == row; });
  }
};

/// Follows the executions from mode to mode, until none is left or one may be unsafe.
class VisitChecker {
public:
  VisitChecker(TimedAutomaton& automaton, std::size_t level, Effort& effort)
      : automaton_(automaton),
        level_(level),
        effort_(effort),
        kept_(automaton.initial.cols() - 1) {}

  std::optional<std::string> run(const CheckedSet& initial) {
    for (const Start& start : automaton_.model.all_starts()) {
      for (const Region& region : automaton_.start_regions(start)) {
        if (CheckedSet set = initial; set.clip(region))
          waiting_.push_back({start.mode, std::move(set), true});
      }
    }
    for (std::size_t visits = 0; !waiting_.empty(); ++visits) {
      if (visits > 2 * choice::most_visits) return "its jumps come to no end";
      const Entering visit = std::move(waiting_.back());
      waiting_.pop_back();
      place_ = &automaton_.place(visit.mode);
      if (!is_safe_on_entry(visit) || (may_flow(visit) && !is_safe_in_flow(visit)))
        return "its bounds reach the unsafe set in the mode " +
               automaton_.model.modes[visit.mode].name;
    }
    return std::nullopt;
  }

private:
  using Exit = TimedAutomaton::Exit;
  using Hazard = TimedAutomaton::Hazard;
  using Knots = std::vector<MatrixXd>;

  const CheckedStride& stride(ModeId mode, std::size_t level) {
    const std::pair key(mode, level);
    if (const auto known = strides_.find(key); known != strides_.end()) return known->second;
    const double time = std::ldexp(place_->longest_step, -static_cast<int>(level));
    return strides_.try_emplace(key, place_->dynamics, automaton_.swing_box(), time).first->second;
  }

  void count_a_step(const MatrixXd& knot) {
    effort_.spend(Effort::a_knot + static_cast<double>(knot.size() * knot.rows()));
  }

  bool is_safe_on_entry(const Entering& visit) {
    for (const Exit& exit : place_->exits) {
      Entering next = visit;
      const Region& region = visit.initial ? exit.enabled : exit.on_entry;
      if (next.set.clip(region)) take(std::move(next), exit, region);
    }
    return std::ranges::none_of(place_->hazards, [&](const Hazard& hazard) {
      return CheckedSet(visit.set).clip(visit.initial ? hazard.anywhere : hazard.on_entry);
    });
  }

  /// `visit` has executions in `region`, which is within the guard.
  void take(Entering visit, const Exit& exit, const Region& region) {
    for (const Slab& slab : region.slabs) {
      if (slab.is_face()) visit.faces.push_back(&slab);
    }
    visit.left.push_back(visit.mode);
    if (exit.reset.size() > 0) {
      const MatrixXd change = exit.reset - MatrixXd::Identity(exit.reset.rows(), exit.reset.cols());
      const MatrixXd by_inputs = change * automaton_.swing;
      const bool reads_inputs = !by_inputs.isZero(0);
      if (reads_inputs || !MatrixXd(change * visit.set.points).isZero(0) ||
          !Eigen::VectorXd(MatrixXd(change.cwiseAbs()) * visit.set.slack).isZero(0))
        visit.left.clear();
      std::erase_if(visit.faces,
                    [&](const Slab* face) { return !RowVectorXd(face->row * change).isZero(0); });
      visit.set.transform(exit.reset);
      if (reads_inputs) visit.set.add_generators(by_inputs);
    }
    const bool too_late =
        visit.set.range(place_->rows.row(TimedAutomaton::time_row)).low > last_time();
    if (too_late || std::ranges::count(visit.left, exit.to) > 0) return;
    visit.mode = exit.to;
    visit.initial = false;
    waiting_.push_back(std::move(visit));
  }

  [[nodiscard]] double last_time() const {
    return automaton_.end * (1 + error_model::few_roundings);
  }

  /// Not if all are on a face of the invariant, and move out through it under every input.
  [[nodiscard]] bool may_flow(const Entering& visit) const {
    return place_->flows && std::ranges::none_of(place_->flow.slabs, [&](const Slab& wall) {
             const RowVectorXd rate = wall.row * place_->generator;
             const double by_inputs = RowVectorXd(rate * automaton_.swing).lpNorm<1>();
             const lp::Interval speed = visit.set.range(rate);
             return (visit.is_on(wall.row, wall.side.high) && speed.low > by_inputs) ||
                    (visit.is_on(wall.row, wall.side.low) && speed.high < -by_inputs);
           });
  }

  /// Whether every execution has left the invariant, has had to jump, or is past the end.
  [[nodiscard]] bool is_over(const RowBounds& now) const {
    const auto has_all = [&](const Slab& slab) {
      const auto [low, high] = now.of(slab.place);
      return low - slab.spread > slab.side.low && high + slab.spread < slab.side.high;
    };
    return now.low(TimedAutomaton::time_row) > last_time() || !now.may_meet(place_->flow) ||
           std::ranges::any_of(place_->exits, [&](const Exit& exit) {
             return exit.urgent && std::ranges::all_of(exit.enabled.slabs, has_all);
           });
  }

  /// The same steps in halves, without those at either end in which the exit is shut.
  Knots halved(const Knots& window, const Exit& exit, const Tube& tube, const CheckedStride& half) {
    Knots finer{window.front()};
    for (const MatrixXd& knot : std::span(window).subspan(1)) {
      count_a_step(knot);
      finer.emplace_back(MatrixXd(half.map * finer.back()));
      finer.push_back(knot);
    }
    const auto is_shut = [&](std::size_t step) {
      return !tube.between(finer[step], finer[step + 1], half).may_meet(exit.after_flow);
    };
    while (finer.size() > 1 && is_shut(finer.size() - 2)) finer.pop_back();
    if (finer.size() == 1) return {};
    std::size_t first = 0;
    while (is_shut(first)) ++first;
    finer.erase(finer.begin(), finer.begin() + static_cast<std::ptrdiff_t>(first));
    return finer;
  }

  /// `window` is a run of steps in which the exit may be open.
  void leave(ModeId mode, const Exit& exit, const Tube& tube, Knots window) {
    std::size_t level = level_;
    while (!window.empty() && window.size() <= choice::steps_a_window &&
           level < level_ + choice::finest_narrowing)
      window = halved(window, exit, tube, stride(mode, ++level));
    if (window.empty()) return;
    Entering next{mode, tube.around(window, stride(mode, level), kept_)};
    if (next.set.clip(exit.after_flow, kept_)) take(std::move(next), exit, exit.after_flow);
  }

  /// What is known of one exit, as a visit flows.
  struct Watch {
    const Exit& exit;
    /// If all began on the exit's face: where they would bend outwards. Until one does, none of
    /// them can come back to it.
    const Slab* bend = nullptr;
    Knots window{};
  };

  void look_at(Watch& watch, ModeId mode, const Tube& tube, const RowBounds& step) {
    if (watch.bend != nullptr && may_meet(*watch.bend, step.of(watch.bend->place)))
      watch.bend = nullptr;
    const bool open = watch.bend == nullptr && step.may_meet(watch.exit.after_flow);
    if (open && watch.window.empty()) watch.window.push_back(tube.knots()[0]);
    if (open) watch.window.push_back(tube.knots()[1]);
    if (!open || static_cast<double>(watch.window.size()) >
                     automaton_.end / choice::windows_a_run / place_->longest_step)
      leave(mode, watch.exit, tube, std::exchange(watch.window, {}));
  }

  bool is_safe_in_flow(const Entering& visit) {
    CheckedSet start = visit.set;
    if (!start.clip(place_->flow)) return true;
    start.absorb_slack();
    start.thin_out(choice::most_generators(automaton_.size(), kept_, automaton_.swing.cols() > 0),
                   kept_);
    std::vector<Watch> watches;
    for (const Exit& exit : place_->exits) {
      const auto& face = exit.face_and_bend;
      const bool behind = face && visit.is_on(face->first.row, face->first.side.low);
      watches.push_back({exit, behind ? &face->second : nullptr});
    }
    const CheckedStride& own = stride(visit.mode, level_);
    Tube tube(place_->rows, own, automaton_.swing, std::move(start));
    do {
      tube.advance();
      count_a_step(tube.knots()[1]);
      const RowBounds step = tube.between(tube.knots()[0], tube.knots()[1], own);
      const auto is_met = [&](const Hazard& hazard) {
        return step.may_meet(hazard.in_flow) &&
               tube.around(tube.knots(), own, kept_).clip(hazard.in_flow, kept_);
      };
      if (!step.low.allFinite() || !step.high.allFinite() ||
          std::ranges::any_of(place_->hazards, is_met))
        return false;
      for (Watch& watch : watches) look_at(watch, visit.mode, tube, step);
    } while (!is_over(tube.at(tube.knots()[1])));
    for (Watch& watch : watches) leave(visit.mode, watch.exit, tube, std::move(watch.window));
    return true;
  }

  TimedAutomaton& automaton_;
  std::size_t level_;
  Effort& effort_;
  Index kept_;                                    ///< The generators of the initial set.
  const TimedAutomaton::Place* place_ = nullptr;  ///< Of the visit at hand.
  std::map<std::pair<ModeId, std::size_t>, CheckedStride> strides_;
  std::vector<Entering> waiting_;
};

}  // namespace

std::optional<std::string> gap_in_visits(TimedAutomaton& automaton, const Sides& cell,
                                         std::size_t level, Effort& effort) {
  CheckedSet set{automaton.initial, error_model::many_roundings * row_sums(automaton.initial)};
  set.slack.tail(1).setZero();
  for (Index j = 1; j < set.points.cols(); ++j) {
    const lp::Interval side = cell.at(static_cast<std::size_t>(j - 1));
    set.points.col(0) += side.center() * automaton.initial.col(j);
    set.points.col(j) *= side.radius();
  }
  return VisitChecker(automaton, level, effort).run(set);
}

}  // namespace dodona::reach::detail
