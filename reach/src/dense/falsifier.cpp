#include "falsifier.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include <dodona/lp/frame.hpp>
#include <dodona/reach/sources.hpp>

#include "../flow/exponentials.hpp"
#include "../flow/replay.hpp"
#include "../numbers/error_model.hpp"
#include "../sets/input_kinds.hpp"

namespace dodona::reach::detail {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr double input_slots = 256;       ///< Each is about this share of the time, or less.
constexpr std::size_t run_level = 1;      ///< Steps so short hold one turn of a row at most.
constexpr std::size_t event_levels = 40;  ///< Halvings of a step, to find the time of an event.
constexpr std::size_t most_events = 100'000;
constexpr std::size_t idle_event = 200;  ///< It counts so much if hardly any time has passed.
constexpr std::size_t most_quick_jumps = 64;
constexpr double on_a_face = 1e-10;  ///< Of a row's terms.
constexpr double clearly = 1e-7;

}  // namespace

/// One execution. It stops wherever a row passes a bound or turns, so it misses no guard and no
/// peak.
class Falsifier::Runner {
public:
  /// It takes a jump that it need not take with the chance `eagerness`, at each step.
  Runner(Falsifier& owner, VectorXd point, const MatrixXd& inputs, double eagerness)
      : owner_(owner),
        automaton_(owner.automaton_),
        point_(std::move(point)),
        sizes_(point_.cwiseAbs()),
        inputs_(inputs),
        eagerness_(eagerness) {}

  /// With no depth if the point is no initial one.
  Run run() {
    std::vector<ModeId> starts;
    for (const Start& start : automaton_.model.all_starts()) {
      const std::vector<Region> regions = automaton_.start_regions(start);
      if (std::ranges::any_of(regions, [&](const Region& one) { return holds(one); }))
        starts.push_back(start.mode);
    }
    if (starts.empty()) return {};
    execution_ = {point_.head(automaton_.states), starts[owner_.random_() % starts.size()]};
    enter(execution_.start);
    for (std::size_t events = 0;
         events < most_events && take_input() && take_jumps() && time() < automaton_.end;) {
      const double before = time();
      if (advance()) events += time() < before + clearly * automaton_.end ? idle_event : 1;
    }
    execution_.events.resize(events_before_peak_);
    run_.execution.initial = execution_.initial;
    run_.execution.start = execution_.start;
    run_.execution.events = std::move(execution_.events);
    return std::move(run_);
  }

  /// How the depth changes with the first point, and with the input of each slot, if the jumps kept
  /// their times.
  [[nodiscard]] std::pair<Eigen::RowVectorXd, MatrixXd> gradient() const {
    Eigen::RowVectorXd row = peak_row_;
    MatrixXd by_slot = MatrixXd::Zero(inputs_.rows(), automaton_.inputs);
    for (std::size_t at = moves_before_peak_; at-- > 0;) {
      const auto [matrix, slot] = moves_[at];
      if (matrix != nullptr) row = row * *matrix;
      for (Index i = 0; matrix == nullptr && i < automaton_.inputs; ++i) {
        if (varies(i)) by_slot(slot, i) += std::exchange(row(automaton_.states + i), 0);
      }
    }
    return {row, by_slot};
  }

private:
  [[nodiscard]] double time() const { return point_(automaton_.time()); }
  [[nodiscard]] bool varies(Index input) const {
    return !is_constant(automaton_.model, static_cast<std::size_t>(input));
  }
  [[nodiscard]] Index slot_at(const VectorXd& point) const {
    const std::vector<Slot>& slots = owner_.slots_;
    return std::ranges::upper_bound(slots, point(automaton_.time()), {}, &Slot::from) -
           slots.begin() - 1;
  }
  [[nodiscard]] double terms_of(const Slab& slab) const { return slab.row.cwiseAbs().dot(sizes_); }

  [[nodiscard]] bool holds(const Region& region) const {
    return !region.empty && std::ranges::all_of(region.slabs, [&](const Slab& slab) {
      const double value = slab.row.dot(point_);
      const auto least = [&](std::size_t side) {
        return terms_of(slab) * (slab.strict.at(side) ? clearly : -on_a_face) +
               (slab.strict.at(side) ? error_model::whole_from : 0);
      };
      return value - slab.side.low >= least(0) && slab.side.high - value >= least(1);
    });
  }

  void enter(ModeId mode) {
    mode_ = mode;
    place_ = &automaton_.place(mode);
    speeds_ = place_->rows * place_->generator;
    bounds_.clear();
    const auto watch = [&](const Region& region) {
      for (const Slab& slab : region.slabs) {
        for (const double bound : {slab.side.low, slab.side.high}) {
          if (std::isfinite(bound)) bounds_.emplace_back(slab.place, bound);
        }
      }
    };
    watch(place_->flow);
    for (const TimedAutomaton::Exit& exit : place_->exits) watch(exit.enabled);
    for (const TimedAutomaton::Hazard& hazard : place_->hazards) watch(hazard.anywhere);
    bounds_.emplace_back(TimedAutomaton::time_row, automaton_.end);
    std::ranges::sort(bounds_);
    bounds_.erase(std::unique(bounds_.begin(), bounds_.end()), bounds_.end());
  }

  /// False if its set or the mode does not allow it.
  bool take_input() {
    if (slot_ != slot_at(point_)) {
      slot_ = slot_at(point_);
      auto input = point_.segment(automaton_.states, automaton_.inputs);
      for (Index i = 0; i < input.size(); ++i) {
        if (varies(i)) input(i) = inputs_(slot_, i);
      }
      if (!owner_.slots_[static_cast<std::size_t>(slot_)].allowed->contains(input)) return false;
      const bool first = execution_.events.empty();
      if (first || input != held_)
        execution_.events.push_back({time(), std::nullopt, held_ = input});
      moves_.emplace_back(nullptr, slot_);
    }
    sizes_ = sizes_.cwiseMax(point_.cwiseAbs());
    return sizes_.allFinite() && holds(place_->inputs);
  }

  void note_depth() {
    for (const TimedAutomaton::Hazard& hazard : place_->hazards) {
      if (!holds(Region{{hazard.when}})) continue;
      double depth = HUGE_VAL;
      bool clear = true;
      Eigen::RowVectorXd row = Eigen::RowVectorXd::Zero(point_.size());
      for (const Slab& slab : hazard.margins.slabs) {
        const double value = slab.row.dot(point_);
        const double own = std::min(value - slab.side.low, slab.side.high - value);
        clear = clear && own > clearly * terms_of(slab);
        if (own < depth) row = (own == value - slab.side.low ? 1 : -1) * slab.row;
        depth = std::min(depth, own);
      }
      if (std::pair(clear, depth) <= std::pair(run_.unsafe, run_.depth)) continue;
      run_ = {depth, clear, {{}, {}, {}, time(), point_.head(automaton_.states)}};
      peak_row_ = row;
      events_before_peak_ = execution_.events.size();
      moves_before_peak_ = moves_.size();
    }
  }

  /// Whether no time can pass here.
  [[nodiscard]] bool must_leave() const {
    const auto is_left = [&](const Slab& bound) {
      const double value = bound.row.dot(point_);
      const double speed = speeds_.row(bound.place).dot(point_);
      return (value > bound.side.high && speed > 0) || (value < bound.side.low && speed < 0);
    };
    return !place_->flows || !holds(place_->flow) ||
           std::ranges::any_of(place_->flow.slabs, is_left);
  }

  /// False if the execution ends.
  bool take_jumps() {
    constexpr double scale = 0x1p-64;
    for (bool jumped = false;; jumped = true) {
      note_depth();
      std::vector<const TimedAutomaton::Exit*> open;
      for (const TimedAutomaton::Exit& exit : place_->exits) {
        if (holds(exit.enabled)) open.push_back(&exit);
      }
      const bool must = must_leave() || std::ranges::any_of(open, &TimedAutomaton::Exit::urgent);
      if (open.empty() ||
          (!must && (jumped || scale * static_cast<double>(owner_.random_()) >= eagerness_)))
        return !must;
      const TimedAutomaton::Exit& exit = *open[owner_.random_() % open.size()];
      const bool quick = time() <= last_slow_jump_ + clearly * automaton_.end;
      quick_jumps_ = quick ? quick_jumps_ + 1 : 0;
      if (!quick) last_slow_jump_ = time();
      if (quick_jumps_ > most_quick_jumps) {
        if (must && eagerness_ == 0)
          owner_.zeno_ = fmt::format(
              "an execution jumps ever faster near t = {:.4g}, as in Zeno or sliding behaviour",
              time());
        return false;
      }
      execution_.events.push_back({time(), exit.transition});
      if (exit.reset.size() > 0) move(exit.reset, exit.reset * point_);
      enter(exit.to);
      if (!take_input()) return false;
    }
  }

  void move(const MatrixXd& matrix, VectorXd to) {
    point_ = std::move(to);
    moves_.emplace_back(&matrix, slot_);
  }

  /// Goes a step on, or to just past the next event. Returns whether there was one.
  bool advance() {
    const VectorXd values = place_->rows * point_;
    const VectorXd speeds = speeds_ * point_;
    const VectorXd still = on_a_face * VectorXd(speeds_.cwiseAbs() * sizes_);
    const auto has_event = [&](const VectorXd& next) {
      const VectorXd later = place_->rows * next;
      const auto is_passed = [&](const std::pair<Index, double>& bound) {
        const auto [row, value] = bound;
        return (values(row) > value) != (later(row) > value) ||
               (values(row) < value) != (later(row) < value);
      };
      const Eigen::ArrayXd turns = VectorXd(speeds_ * next).array() * speeds.array();
      return slot_at(next) != slot_ || std::ranges::any_of(bounds_, is_passed) ||
             (turns < 0 && speeds.array().abs() > still.array()).any();
    };
    for (std::size_t level = run_level;; ++level) {
      owner_.effort_.spend(
          Effort::a_knot +
          static_cast<double>(point_.size() * (point_.size() + 2 * values.size())));
      const MatrixXd& matrix = automaton_.stride(mode_, level).matrix;
      VectorXd next = matrix * point_;
      const bool last = level == run_level + event_levels;
      const bool event = has_event(next);
      if (last && !event) {
        move(matrix, std::move(next));
        next = matrix * point_;
      }
      if (!event || last) move(matrix, std::move(next));
      if (last || (!event && level == run_level)) return last;
    }
  }

  Falsifier& owner_;
  TimedAutomaton& automaton_;
  VectorXd point_;
  VectorXd sizes_;  ///< The greatest magnitudes so far, for rounding.
  const MatrixXd& inputs_;
  double eagerness_;
  ModeId mode_;
  const TimedAutomaton::Place* place_ = nullptr;
  MatrixXd speeds_;  ///< Of the rows that the mode watches.
  std::vector<std::pair<Index, double>> bounds_;
  Index slot_ = -1;
  VectorXd held_;
  double last_slow_jump_ = 0;
  std::size_t quick_jumps_ = 0;
  TimedExecution execution_;
  std::vector<std::pair<const MatrixXd*, Index>> moves_;  ///< With no matrix, a slot begins.
  Run run_;
  Eigen::RowVectorXd peak_row_ = Eigen::RowVectorXd::Zero(point_.size());
  std::size_t events_before_peak_ = 0;
  std::size_t moves_before_peak_ = 0;
};

Falsifier::Falsifier(TimedAutomaton& automaton, Effort& effort)
    : automaton_(automaton), effort_(effort) {
  const double dt = automaton.model.dt.value_or(1);
  const double longest = automaton.swing.cols() > 0 ? automaton.end / input_slots : HUGE_VAL;
  const std::vector<InputSpan>& spans = automaton.spans;
  for (std::size_t i = 0; i < spans.size(); ++i) {
    const double until = i + 1 < spans.size() ? spans[i + 1].from * dt : automaton.end;
    slots_.push_back({spans[i].from * dt, spans[i].holdable()});
    // The last takes the rest, so that none is as short as a rounding error.
    while (slots_.back().from + 2 * longest < until)
      slots_.push_back({slots_.back().from + longest, slots_.back().allowed});
  }
  if (std::ranges::count(slots_, nullptr, &Slot::allowed) > 0) slots_.clear();
}

MatrixXd Falsifier::inputs_along(const MatrixXd& gradients) const {
  MatrixXd inputs(gradients.rows(), gradients.cols());
  const lp::Polytope* set = nullptr;
  lp::Frame frame;
  MatrixXd generators;
  VectorXd inside;
  for (Index i = 0; const Slot& slot : slots_) {
    if (std::exchange(set, slot.allowed) != slot.allowed) {
      frame = lp::Frame::of(*set);
      generators = frame.generators();
      inside = set->cuts.empty() ? frame.center() : nominal_point(*set);
    }
    const VectorXd gradient = gradients.row(i);
    const VectorXd signs = VectorXd(generators.transpose() * gradient).cwiseSign();
    const VectorXd corner = frame.center() + VectorXd(generators * signs);
    inputs.row(i++) = set->cuts.empty() || set->contains(corner) ? corner : inside;
  }
  return inputs;
}

void Falsifier::try_point(const MatrixXd& set, VectorXd corner, double eagerness) {
  constexpr int most_steerings = 4;
  // A run whose peak is at its start cannot be steered, so the inputs begin at some corner too.
  Eigen::RowVectorXd side(automaton_.inputs);
  for (double& sign : side) sign = static_cast<double>(random_() % 3) - 1;
  MatrixXd inputs = inputs_along(side.replicate(std::ssize(slots_), 1));
  double last = -HUGE_VAL;
  const std::mt19937_64 choices = random_;
  for (int steered = 0; steered <= most_steerings && !best_.unsafe; ++steered) {
    random_ = choices;
    Runner runner(*this, set.col(0) + set.rightCols(corner.size()) * corner, inputs, eagerness);
    Run run = runner.run();
    if (run.depth <= last) return;
    last = run.depth;
    if (std::pair(run.unsafe, run.depth) > std::pair(best_.unsafe, best_.depth) &&
        (!run.unsafe || !fault_in_replay(automaton_.model, run.execution, tracked_exponential)))
      best_ = std::move(run);
    const auto [by_start, by_slot] = runner.gradient();
    const VectorXd better = (by_start * set.rightCols(corner.size())).cwiseSign().transpose();
    if (automaton_.swing.cols() == 0 && (better == corner || better.isZero(0))) return;
    corner = better;
    inputs = inputs_along(by_slot);
  }
}

void Falsifier::try_cell(const Sides& cell, std::size_t corners) {
  // Late, early, and at some step of a long or of a short window.
  constexpr std::array eagerness{0.0, 1.0, 0.005, 0.1};
  if (slots_.empty()) return;
  const MatrixXd set = set_of(automaton_, cell);
  VectorXd corner = VectorXd::Zero(std::ssize(cell));
  const bool has_corners = !cell.empty() || automaton_.swing.cols() > 0;
  for (std::size_t tried = 0; tried <= corners && !best_.unsafe; ++tried) {
    try_point(set, corner, eagerness.at(tried % eagerness.size()));
    if (tried % eagerness.size() != 0 && has_corners) try_point(set, corner, 0);
    for (double& side : corner) side = random_() % 2 == 0 ? -1 : 1;
    if (!has_corners && tried + 1 == eagerness.size()) return;
  }
}

}  // namespace dodona::reach::detail
