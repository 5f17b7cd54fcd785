#include "lifting.hpp"

#include <algorithm>
#include <numeric>

#include <dodona/reach/detail/invariant.hpp>
#include <dodona/reach/detail/pieces.hpp>

#include "../flow/flow.hpp"
#include "../numbers/effort.hpp"
#include "../syntax/noise.hpp"

namespace dodona::reach::detail {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// Any matrix whose entries are within `radius` of those of `middle`.
struct IntervalMatrix {
  MatrixXd middle;
  MatrixXd radius;

  static IntervalMatrix zero(Index rows, Index columns) {
    return {MatrixXd::Zero(rows, columns), MatrixXd::Zero(rows, columns)};
  }
  [[nodiscard]] MatrixXd magnitude() const { return middle.cwiseAbs() + radius; }
  IntervalMatrix operator*(const IntervalMatrix& other) const {
    const MatrixXd sizes = middle.cwiseAbs();
    return {middle * other.middle, sizes * other.radius + radius * other.magnitude()};
  }
};

/// That many copies of `set`, side by side.
lp::Polytope power_of(const lp::Polytope& set, Index copies) {
  const auto size = std::ssize(set.box);
  lp::Polytope all;
  for (Index copy = 0; copy < copies; ++copy) {
    all.box.insert(all.box.end(), set.box.begin(), set.box.end());
    for (const auto& [normal, bound] : set.cuts)
      all.cuts.emplace_back(lp::HalfSpace{VectorXd::Zero(size * copies), bound})
          .normal.segment(copy * size, size) = normal;
  }
  if (!set.zonotope) return all;
  const auto& [center, generators] = *set.zonotope;
  lp::Zonotope shape{center.replicate(copies, 1),
                     MatrixXd::Zero(size * copies, generators.cols() * copies)};
  for (Index copy = 0; copy < copies; ++copy)
    shape.generators.block(copy * size, copy * generators.cols(), size, generators.cols()) =
        generators;
  return lp::Polytope::of(std::move(shape));
}

/// Goes through one period, and holds the state as a function of the lifted (x, u, 1).
class Lifter {
public:
  Lifter(const OuterModel& outer, const Lifting& how)
      : outer_(outer),
        model_(outer.model),
        how_(how),
        between_(how.between && how.scope.dense),
        constant_(model_.input_mode == InputMode::constant),
        states_(std::ssize(model_.states)),
        inputs_(std::ssize(model_.inputs)),
        clauses_(clauses_of(model_.specification.formula).value_or(std::vector<Clause>{})) {
    constexpr Index most_entries = 2'000'000;  // Of all the rows that the lifted model has.
    for (const Update& update : model_.updates) period_ = std::lcm(period_, update.period);
    all_parts_ = static_cast<Index>(period_ * how.parts);
    // In dense time, what is read at an instant has no bearing on what the plant gets meanwhile.
    blocks_ = constant_ ? 1 : all_parts_ + (between_ ? static_cast<Index>(period_) + 1 : 0);
    width_ = states_ + blocks_ * inputs_ + 1;
    if (width_ * (all_parts_ + states_) > most_entries)
      throw OutOfReach("one period of the controller has too many states and moments to bound");
    set_ = outer.inputs.size() == 1 ? outer.inputs[0].set : lp::Polytope{box_around(outer.inputs)};
    sample();
  }

  OuterModel run() {
    IntervalMatrix state = IntervalMatrix::zero(states_, width_);
    state.middle.leftCols(states_).setIdentity();
    for (Index part = 0; part < all_parts_; ++part) {
      const auto [step, into] = std::div(part, static_cast<Index>(how_.parts));
      for (const Update& update : model_.updates) {
        if (into == 0 && update.due(Step{static_cast<std::size_t>(step)}))
          state = matrix_of(update) * with_input(state, between_ ? all_parts_ + step : part);
      }
      const IntervalMatrix before = with_input(state, part);
      IntervalMatrix next = step_ * before;
      add_clauses(part, state, next, between_ ? (generator_ * before).magnitude() : MatrixXd());
      next.radius.rightCols(1) += stray_.at_end;
      state = std::move(next);
    }
    return finish(state);
  }

private:
  [[nodiscard]] double time() const {
    return model_.dt.value_or(1) / static_cast<double>(how_.parts);
  }

  /// The exponential of a system that no entry of the true one's exceeds in magnitude.
  [[nodiscard]] MatrixXd comparison(const MatrixXd& radius) const {
    MatrixXd entries = generator_.middle.cwiseAbs();
    entries.diagonal() = generator_.middle.diagonal();
    entries += radius;
    return how_.exponential(
        {entries.leftCols(states_).sparseView(), entries.middleCols(states_, inputs_).sparseView(),
         entries.rightCols(1)},
        time());
  }

  void sample() {
    const Dynamics& dynamics = model_.modes.front().dynamics;
    generator_ = {MatrixXd(stacked(dynamics)).topRows(states_),
                  MatrixXd(stacked(outer_.radius)).topRows(states_)};
    step_ = generator_;
    stray_ = {VectorXd::Zero(states_), VectorXd::Zero(states_)};
    if (!model_.dt) return;
    step_.middle = how_.exponential(dynamics, time());
    if (!generator_.radius.isZero(0)) {
      const MatrixXd widest = comparison(generator_.radius);
      step_.radius = (widest - comparison(0 * generator_.radius)).cwiseAbs() +
                     error_model::many_roundings * widest;
    }
    if (!between_) return;
    growth_ = growth_within(generator_.middle.leftCols(states_),
                            generator_.radius.leftCols(states_), time(), how_.exponential);
    if (!constant_) stray_ = stray_within(generator_.magnitude(), growth_, set_, time());
  }

  /// With rows below it for an input and for the 1.
  [[nodiscard]] IntervalMatrix with_input(const IntervalMatrix& state, Index block) const {
    IntervalMatrix all = IntervalMatrix::zero(states_ + inputs_ + 1, width_);
    all.middle.topRows(states_) = state.middle;
    all.radius.topRows(states_) = state.radius;
    all.middle.block(states_, states_ + (constant_ ? 0 : block * inputs_), inputs_, inputs_)
        .setIdentity();
    all.middle.bottomRightCorner(1, 1).setOnes();
    return all;
  }

  void write(const Expression& expression, IntervalMatrix& into, Index row) const {
    const auto put = [&](const Expression& part, MatrixXd& matrix) {
      matrix.row(row).setZero();
      matrix(row, states_ + inputs_) = part.constant;
      for (const auto& [symbol, factor] : part.terms)
        matrix(row, static_cast<Index>(symbol.index) +
                        (symbol.kind == Symbol::Kind::input ? states_ : 0)) = factor;
    };
    const auto [known, radius] = without_noise(expression, outer_.noise, model_);
    put(known, into.middle);
    put(radius, into.radius);
  }

  [[nodiscard]] IntervalMatrix matrix_of(const Update& update) const {
    IntervalMatrix matrix = IntervalMatrix::zero(states_, states_ + inputs_ + 1);
    matrix.middle.leftCols(states_).setIdentity();
    for (const auto& [state, value] : update.reset) write(value, matrix, static_cast<Index>(state));
    return matrix;
  }

  [[nodiscard]] Expression coordinate(Index column) const {
    if (column == width_ - 1) return {{}, 1};
    return Expression::of(
        column < states_ ? Symbol{Symbol::Kind::state, static_cast<std::size_t>(column)}
                         : Symbol{Symbol::Kind::input, static_cast<std::size_t>(column - states_)});
  }

  /// That a row is at least 0. Noise i stands for the magnitude of coordinate i.
  [[nodiscard]] Predicate reached(const IntervalMatrix& row) const {
    Expression shortfall{{}, -row.middle(0, width_ - 1)};
    for (Index i = 0; i < width_; ++i) {
      if (row.middle(0, i) != 0 && i + 1 < width_)
        shortfall.terms[coordinate(i).terms.begin()->first] = -row.middle(0, i);
      if (row.radius(0, i) != 0)
        shortfall.terms[{Symbol::Kind::noise, static_cast<std::size_t>(i)}] = row.radius(0, i);
    }
    return Predicate::at_most_zero(std::move(shortfall));
  }

  /// That `margin` reaches 0 at the start of a part, or else within it. There it stays near its
  /// chord, by how fast the states change, which is at most `speed`.
  [[nodiscard]] Predicate reached(const Expression& margin, Index part, const IntervalMatrix& start,
                                  const IntervalMatrix& end, const MatrixXd& speed) const {
    IntervalMatrix normal = IntervalMatrix::zero(1, states_ + inputs_ + 1);
    write(margin, normal, 0);
    if (!between_) return reached(normal * with_input(start, part));
    const MatrixXd of_states = normal.magnitude().leftCols(states_);
    const MatrixXd turn =
        (IntervalMatrix{normal.middle.leftCols(states_), normal.radius.leftCols(states_)} *
         generator_)
            .magnitude()
            .leftCols(states_);
    MatrixXd remainder = MatrixXd(turn * growth_) * speed * (time() * time() / 8);
    remainder(0, width_ - 1) += of_states.row(0).dot(stray_.meanwhile);
    Predicate either{Predicate::Kind::any};
    for (const IntervalMatrix* state : {&start, &end}) {
      IntervalMatrix row = normal * with_input(*state, blocks_ - 1);
      row.radius += remainder;
      either.parts.push_back(reached(row));
    }
    return either;
  }

  [[nodiscard]] std::size_t lifted_steps() const {
    return static_cast<std::size_t>(last_moment(model_)) / period_ + 1;
  }

  /// The lifted steps in which `clause` speaks of that part.
  [[nodiscard]] std::optional<StepRange> steps_of(const Clause& clause, Index part) const {
    const auto parts = static_cast<double>(how_.parts);
    const double reach = how_.scope.dense ? 1 : 0;
    const double from =
        (static_cast<double>(clause.steps.first) - reach * clause.overhang[0]) * parts;
    const double to = (static_cast<double>(clause.steps.last) + reach * clause.overhang[1]) * parts;
    const auto periods = [&](double moment) {
      return (moment - static_cast<double>(part)) / static_cast<double>(all_parts_);
    };
    const double first = std::ceil(periods(between_ ? std::floor(from) : from));
    const bool endless = how_.scope.forever && clause.steps.last == model_.steps;
    const double last = endless ? static_cast<double>(lifted_steps()) : std::floor(periods(to));
    if (first > last || last < 0) return std::nullopt;
    return StepRange{Step{static_cast<std::size_t>(std::max(first, 0.0))},
                     Step{static_cast<std::size_t>(last)}};
  }

  void add_clauses(Index part, const IntervalMatrix& start, const IntervalMatrix& end,
                   const MatrixXd& speed) {
    for (const Clause& clause : clauses_) {
      const std::optional<StepRange> steps = steps_of(clause, part);
      if (!steps) continue;
      Predicate unsafe{Predicate::Kind::any};
      for (const Margins& piece : convex_pieces(predicate_of(model_, clause.unsafe), ModeId{})) {
        Predicate& all = unsafe.parts.emplace_back();
        for (const Expression& margin : piece)
          all.parts.push_back(reached(margin, part, start, end, speed));
      }
      std::vector<Proposition>& propositions = lifted_.model.propositions;
      Formula holds{Formula::Kind::proposition};
      holds.proposition = propositions.size();
      lifted_clauses_.push_back({std::move(holds), *steps});
      propositions.push_back({"p" + std::to_string(propositions.size()), std::move(unsafe)});
      lifted_.lags.push_back(static_cast<double>(part) / static_cast<double>(how_.parts));
    }
  }

  /// The moments of a period, in steps, at which a block of the lifted input acts or is read.
  [[nodiscard]] lp::Interval moments_of(Index block) const {
    const auto parts = static_cast<double>(how_.parts);
    const auto at = static_cast<double>(block < all_parts_ ? block : block - all_parts_);
    if (block < all_parts_) return {at / parts, (at + 1) / parts};
    return block + 1 < blocks_ ? lp::Interval{at, at} : lp::Interval{0, at};
  }

  /// A box for each period, up to the last change. That of the last period serves for all later.
  [[nodiscard]] std::vector<InputSpan> lifted_schedule() const {
    const auto is_same = [](lp::Interval a, lp::Interval b) {
      return a.low == b.low && a.high == b.high;
    };
    std::vector<InputSpan> spans;
    for (std::size_t step = 0, last = lifted_steps(); step <= last; ++step) {
      const auto start = static_cast<double>(step * period_);
      if (start >= outer_.inputs.back().from) last = step;
      lp::Polytope set;
      for (Index block = 0; block < blocks_; ++block) {
        lp::Interval moments = step == last ? lp::Interval{0, HUGE_VAL} : moments_of(block);
        std::ranges::copy(box_around(outer_.inputs, moments += {start, start}),
                          std::back_inserter(set.box));
      }
      if (spans.empty() || !std::ranges::equal(spans.back().set.box, set.box, is_same))
        spans.push_back({static_cast<double>(step), std::move(set)});
    }
    return spans;
  }

  OuterModel finish(const IntervalMatrix& state) {
    const auto dynamics_of = [&](const MatrixXd& all) {
      return Dynamics{all.leftCols(states_).sparseView(),
                      all.middleCols(states_, blocks_ * inputs_).sparseView(), all.rightCols(1)};
    };
    if (!state.magnitude().allFinite()) throw OutOfReach("the dynamics overflow within one period");
    Model& model = lifted_.model;
    model.steps = lifted_steps();
    model.states = numbered_names("x", model_.states.size());
    model.inputs = numbered_names("u", static_cast<std::size_t>(blocks_ * inputs_));
    model.modes = {{"main", dynamics_of(state.middle)}};
    model.initial = model_.initial;
    model.input_set = power_of(set_, blocks_);
    model.input_mode = model_.input_mode;
    model.set_specification(lifted_clauses_.empty() ? "true"
                                                    : invariant_text(model, lifted_clauses_));
    lifted_.radius = dynamics_of(state.radius);
    lifted_.inputs =
        outer_.inputs.size() == 1 ? std::vector{InputSpan{0, model.input_set}} : lifted_schedule();
    for (Index i = 0; i < width_; ++i) lifted_.noise.push_back(coordinate(i));
    lifted_.period = static_cast<double>(period_);
    return std::move(lifted_);
  }

  const OuterModel& outer_;
  const Model& model_;
  const Lifting& how_;
  bool between_;
  bool constant_;
  Index states_;
  Index inputs_;
  std::vector<Clause> clauses_;
  std::size_t period_ = 1;
  Index all_parts_ = 0;
  Index blocks_ = 0;  ///< Of the lifted input.
  Index width_ = 0;
  lp::Polytope set_;
  IntervalMatrix generator_;  ///< [A B c]
  IntervalMatrix step_;       ///< Over one part.
  MatrixXd growth_;           ///< Above the magnitudes of exp(A t), throughout a part.
  Stray stray_;
  OuterModel lifted_;
  std::vector<Clause> lifted_clauses_;
};

}  // namespace

OuterModel lifted(const OuterModel& outer, const Lifting& how) {
  return Lifter(outer, how).run();
}

}  // namespace dodona::reach::detail
