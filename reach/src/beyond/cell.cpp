#include "cell.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include <dodona/reach/detail/resampling.hpp>
#include <dodona/reach/limits.hpp>
#include <dodona/reach/step_map.hpp>

namespace dodona::reach::detail {
namespace {

constexpr double finest_precision = 1e-10;  // Rounding outwards takes more than this.
constexpr std::size_t parts_to_confirm = 64;

/// Whether every run of the dynamics from the sets is an execution.
bool is_unconstrained(const Model& model) {
  const Mode& mode = model.modes.front();
  return mode.invariant.is_true() && mode.input_constraint.is_true() && !mode.terminal &&
         model.all_starts().front().condition.is_true() && model.input_kinds.empty() &&
         (model.updates.empty() || model.input_schedule.empty());
}

class CellExaminer {
public:
  CellExaminer(const Family& family, const Sides& cell, Effort& effort, CellFinding& finding)
      : family_(family),
        cell_(cell),
        effort_(effort),
        finding_(finding),
        closeness_(finding.closeness),
        is_point_(std::ranges::all_of(cell, [](lp::Interval side) { return side.radius() == 0; })) {
  }

  void run() {
    for (read(); true;) {
      const Depths depths = look();
      finding_.depth.high = depths.highest();
      if (is_point_) take_lower_bound(depths);
      if (finding_.holds() || finding_.violated() || !come_closer(depths)) return;
    }
  }

private:
  void read() {
    effort_.spend(Effort::a_model);
    const OuterModel outer = family_.over(cell_, closeness_.parts);
    reads_time_ = (outer.reads_time || family_.lifts()) && family_.scope().dense;
    period_ = outer.period;
    if (family_.lifts() && reads_time_ && is_point_)
      held_ = std::make_unique<Workbench>(family_.over(cell_, closeness_.parts, false),
                                          family_.scope(), effort_);
    spans_ = outer.inputs.size();
    if (reads_time_) effort_.spend(Effort::an_lp * static_cast<double>(spans_));
    pacer_.reset();
    bench_ = std::make_unique<Workbench>(outer, family_.scope(), effort_, closeness_.observed);
    const SafetyProblem& problem = bench_->problem;
    closeness_.end = std::max(closeness_.end, problem.last_moment());
    if (problem.dt && (problem.scope.dense || !problem.is_certain()))
      pacer_ = std::make_unique<Pacer>(*bench_, closeness_.end);
  }

  Depths look() {
    const SafetyProblem& problem = bench_->problem;
    const double end = closeness_.end;
    Depths depths;
    CellProof proof{.end = end, .parts = closeness_.parts, .observed = closeness_.observed};
    if (!problem.pieces.empty()) {
      std::optional<Trace> dense;
      std::optional<Trace> sampled;
      if (pacer_) proof.strides = dense.emplace(pacer_->trace(end, closeness_.precision)).strides();
      const Trace& trace =
          dense && problem.scope.dense ? *dense : sampled.emplace(sampled_trace(*bench_, end));
      const Disturbance disturbance(dense ? *dense : trace, end);
      lingers_ = disturbance.lingers();
      for (const SafetyProblem::Piece& piece : problem.pieces)
        depths.include(depths_of(piece, trace, disturbance, proof.separations.emplace_back()));
      // What the sets around a changing input allow may be no execution.
      surely_ = reads_time_ ? Depths{} : depths;
      if (held_) {
        const Trace of_held = sampled_trace(*held_, end);
        add_sure_depths(held_->problem, of_held, Disturbance(of_held, end));
      } else if (reads_time_ && is_point_) {
        add_sure_depths(problem, trace, disturbance);
      }
    }
    finding_.proof = std::move(proof);
    return depths;
  }

  /// With its moment in the model's own steps.
  Depths depths_of(const SafetyProblem::Piece& piece, const Trace& trace,
                   const Disturbance& disturbance, std::vector<Separation>& separations,
                   Sets sets = Sets::outer) const {
    Depths found = separate(trace, piece, disturbance, closeness_.end, separations, sets);
    found.moment = found.moment * period_ + piece.lag;
    return found;
  }

  void add_sure_depths(const SafetyProblem& problem, const Trace& trace,
                       const Disturbance& disturbance) {
    for (const SafetyProblem::Piece& piece : problem.pieces) {
      std::vector<Separation> unused;
      surely_.include(depths_of(piece, trace, disturbance, unused, Sets::inner));
    }
  }

  /// What the bounds see may be no execution, and then only samples can confirm it.
  void take_lower_bound(const Depths& depths) {
    finding_.moment = reads_time_ ? surely_.moment : depths.moment;
    if (is_unconstrained(family_.model())) {
      finding_.depth.low = std::max(finding_.depth.low, surely_.low);
    } else if (depths.low > 0 && !std::exchange(tried_samples_, true)) {
      const auto states = static_cast<double>(bench_->problem.dynamics.a.nonZeros());
      effort_.spend(parts_to_confirm * closeness_.end * (Effort::a_knot + states));
      const Claim claim{
          .scope = family_.scope(), .ranges = family_.values_in(cell_), .step = depths.moment};
      const auto shown = showing_within(family_.model(), claim, parts_to_confirm, effort_.budget());
      if (shown && shown->faithful) finding_.depth.low = std::numeric_limits<double>::denorm_min();
    }
  }

  /// Changes whatever adds the most to the bounds, if that can be changed.
  bool come_closer(const Depths& depths) {
    const double allowance = depths.high >= 0 ? depths.allowance : depths.allowance_after;
    const double blur =
        bench_->problem.scope.dense ? depths.high - depths.allowance - depths.low : 0;
    if (depths.low > 0 && !reads_time_) {
      finding_.cause =
          "it is reached without the constraints of the mode or of the inputs' kinds, which the "
          "bounds leave out";
      return false;
    }
    const bool endless = depths.rest == HUGE_VAL;
    if (endless && bench_->problem.is_certain() && !std::exchange(closeness_.observed, true)) {
      read();
      return true;
    }
    finding_.cause =
        endless ? why_unbounded() : "the bounds cannot part the peak from the threshold";
    // Without a bound for all time, a later end can still show a violation.
    const double rounding = finest_precision * std::abs(depths.high_after);
    const bool later =
        endless ? is_point_
                : lingers_ || depths.rest > std::max({allowance / 2, blur / 4, rounding});
    if (depths.high_after >= 0 && later && lengthen()) return true;
    if (depths.high_after == HUGE_VAL) return false;
    const bool finer = blur > allowance / 2 && depths.low <= 0 && sharpen(depths, blur);
    return (is_point_ && divide_time()) || finer;
  }

  [[nodiscard]] std::string why_unbounded() const {
    const SafetyProblem& problem = bench_->problem;
    return problem.states() + problem.inputs() >= StepMap::large
               ? "no violation was found, and the invariant reads too many states to bound them "
                 "for ever"
               : "no violation was found, but the states that the invariant reads are not stable";
  }

  bool lengthen() {
    if (closeness_.end >= static_cast<double>(limit::steps)) return false;
    closeness_.end = std::min(2 * std::ceil(closeness_.end), static_cast<double>(limit::steps));
    return true;
  }

  /// Aims at a blur that is just within the distance, as far as that is known.
  bool sharpen(const Depths& depths, double blur) {
    constexpr double aim = 0.8;
    constexpr lp::Interval change{1.0 / 64, 1.0 / 3};
    const double distance = std::abs(depths.low + blur / 2) + depths.allowance / 2;
    closeness_.precision *= std::clamp(aim * distance / blur, change.low, change.high);
    return closeness_.precision > finest_precision;
  }

  bool divide_time() {
    constexpr std::size_t factor = 4;
    if (!reads_time_ || spans_ * factor > most_input_spans) return false;
    closeness_.parts *= factor;
    read();
    return true;
  }

  const Family& family_;
  const Sides& cell_;
  Effort& effort_;
  CellFinding& finding_;
  Closeness& closeness_;
  bool is_point_;
  bool reads_time_ = false;  ///< Whether the model is only around the true one, by its parts.
  bool lingers_ = false;
  bool tried_samples_ = false;
  std::size_t spans_ = 0;
  double period_ = 1;
  Depths surely_;  ///< Its lower bound is one for the true sets.
  std::unique_ptr<Workbench> bench_;
  std::unique_ptr<Workbench> held_;  ///< For a lifted model in dense time: true executions of it.
  std::unique_ptr<Pacer> pacer_;
};

}  // namespace

void examine_cell(const Family& family, const Sides& cell, Effort& effort, CellFinding& finding) {
  try {
    CellExaminer(family, cell, effort, finding).run();
  } catch (const OutOfReach& error) {
    if (finding.cause.empty()) finding.cause = error.what();
  } catch (const Unbounded& error) {
    finding.cause = error.what();
  } catch (const InputError& error) {
    if (cell.empty()) throw;
    finding.cause = std::string("for some values, ") + error.what();
  }
}

}  // namespace dodona::reach::detail
