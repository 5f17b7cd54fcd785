#include "kinked.hpp"

#include <algorithm>

#include <dodona/lp/optimize.hpp>
#include <dodona/reach/detail/invariant.hpp>
#include <dodona/reach/detail/pieces.hpp>
#include <dodona/reach/detail/resampling.hpp>
#include <dodona/reach/detail/source.hpp>
#include <dodona/reach/limits.hpp>

#include "../flow/flow.hpp"
#include "../numbers/effort.hpp"
#include "../numbers/error_model.hpp"

namespace dodona::reach::detail {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::RowVectorXd;
using Eigen::VectorXd;

/// Its inputs are the means over a step, then the values at an instant, and then the strays.
class OuterSampling {
public:
  OuterSampling(const Model& model, std::size_t parts, StepBounder bounder)
      : true_(model),
        states_(std::ssize(model.states)),
        inputs_(std::ssize(model.inputs)),
        varies_(model.input_mode == InputMode::varying),
        parts_(parts),
        spans_(outer_of(model, parts).inputs),
        all_inputs_{box_around(spans_, {0, std::nextafter(last_moment(model), HUGE_VAL)})},
        generator_(MatrixXd(stacked(model.modes[0].dynamics)).topRows(states_)),
        bounds_(bounder(model.modes[0].dynamics, varies_ ? all_inputs_ : lp::Polytope{},
                        model.dt.value_or(1) / static_cast<double>(parts))),
        read_(model.inputs.size()) {
    outer_.steps = static_cast<std::size_t>(last_moment(model) * static_cast<double>(parts));
    outer_.states = numbered_names("x", model.states.size());
    outer_.initial = model.initial;
    outer_.input_mode = model.input_mode;
    outer_.origin = model.origin;
    outer_.updates = model.updates;
    for (Update& update : outer_.updates) {
      update.period *= parts;
      update.offset *= parts;
      for (Assignment& one : update.reset) one.value = at_an_instant(one.value);
      for (auto& [argument, gated] : update.kinks) {
        argument = at_an_instant(argument);
        if (gated) gated = at_an_instant(*gated);
      }
    }
    add_inputs();
  }

  /// Twice the most that each state's derivative is seen to be, over the hulls of the kinks.
  [[nodiscard]] std::vector<double> guess_speeds(dodona::detail::Budget& budget) const {
    constexpr std::size_t looks = 32;
    std::vector<double> speeds(true_.states.size());
    const VectorXd matters = weights();
    Model model = outer_;
    ++model.steps;  // So that the last step has an input too.
    SolverJudge judge(budget);
    const auto look = [&](const Snapshot& set) {
      for (Index i = 0;
           i < states_ && set.step < model.steps && set.step % (model.steps / looks + 1) == 0;
           ++i) {
        if (matters(i) == 0) continue;
        const auto range =
            lp::range_over(*judge.table(), set.domain, set.form(expression_of(generator_.row(i))));
        double& speed = speeds[static_cast<std::size_t>(i)];
        if (range) speed = std::max({speed, -2 * range->low, 2 * range->high, error_model::hull});
      }
    };
    unfold(model, judge, {.stop = budget.token(), .observe = look});
    return speeds;
  }

  /// It is unsafe also where a state that matters changes faster than `speeds` says.
  [[nodiscard]] Model with(std::span<const double> given) const {
    const Eigen::Map<const VectorXd> speeds(given.data(), states_);
    Model model = outer_;
    std::vector<Clause> clauses;
    const auto add = [&](Predicate unsafe, StepRange steps) {
      clauses.push_back({{Formula::Kind::proposition, {}, model.propositions.size()}, steps});
      model.propositions.push_back({"p" + std::to_string(clauses.size()), std::move(unsafe)});
    };
    for (const auto& [unsafe, steps, overhang] :
         clauses_of(true_.specification.formula).value_or(std::vector<Clause>{})) {
      Predicate any{Predicate::Kind::any};
      for (const Margins& piece : convex_pieces(predicate_of(true_, unsafe), ModeId{})) {
        Predicate& all = any.parts.emplace_back();
        for (const Expression& margin : piece) all.parts.push_back(reached(margin, speeds));
      }
      const auto fine = [&](double moment) {
        return Step{static_cast<std::size_t>(moment * static_cast<double>(parts_))};
      };
      add(std::move(any), {fine(static_cast<double>(steps.first) - overhang[0]),
                           fine(static_cast<double>(steps.last) + overhang[1])});
    }
    const VectorXd matters = weights();
    for (Index i = 0; i < states_; ++i) {
      for (const double sign : {-1.0, 1.0}) {
        if (matters(i) == 0 || generator_.row(i).isZero(0)) continue;
        add(Predicate::at_most_zero(
                expression_of(sign * generator_.row(i)).add(1, {{}, speeds(i)})),
            {Step{}, Step{model.steps}});
      }
    }
    model.set_specification(clauses.empty() ? "true" : invariant_text(model, clauses));
    return model;
  }

private:
  void add_inputs() {
    const auto held = bounds_.step.middleCols(states_, inputs_);
    MatrixXd b = held;
    if (varies_) {
      b.conservativeResizeLike(MatrixXd::Zero(states_, 2 * inputs_));
      for (Index i = 0; i < states_; ++i) {
        if (bounds_.stray.at_end(i) == 0) continue;
        b.conservativeResizeLike(MatrixXd::Zero(states_, b.cols() + 1));
        b(i, b.cols() - 1) = 1;
      }
    }
    outer_.inputs = numbered_names("u", static_cast<std::size_t>(b.cols()));
    outer_.modes = {
        {"main",
         {bounds_.step.leftCols(states_).sparseView(), b.sparseView(), bounds_.step.rightCols(1)}}};
    outer_.input_set = varies_ ? outer_set(all_inputs_.box) : all_inputs_;
    std::vector<Phase> phases;
    for (Step step; spans_.size() > 1 && step <= outer_.steps; ++step) {
      const auto parts = static_cast<double>(parts_);
      const auto at = static_cast<double>(step);
      phases.push_back({step, outer_set(box_around(spans_, {at / parts, (at + 1) / parts}))});
    }
    outer_.set_input_schedule(std::move(phases));
  }

  /// For signals within `box`. A mean or a value that nothing reads is 0, and so costs no column.
  [[nodiscard]] lp::Polytope outer_set(const std::vector<lp::Interval>& box) const {
    lp::Polytope set{std::vector<lp::Interval>(2 * box.size())};
    for (std::size_t i = 0; i < box.size(); ++i) {
      if (!bounds_.step.col(states_ + static_cast<Index>(i)).isZero(0)) set.box[i] = box[i];
      if (read_[i]) set.box[box.size() + i] = box[i];
    }
    for (const double stray : bounds_.stray.at_end) {
      if (stray != 0) set.box.push_back({-stray, stray});
    }
    return set;
  }

  Expression at_an_instant(const Expression& expression) {
    return expression.substitute([&](Symbol symbol) {
      if (symbol.kind == Symbol::Kind::input && varies_) read_[symbol.index] = true;
      if (symbol.kind == Symbol::Kind::input && varies_) symbol.index += read_.size();
      return Expression::of(symbol);
    });
  }

  /// From a row over the states, the means and the 1.
  [[nodiscard]] Expression expression_of(const RowVectorXd& row) const {
    Expression sum{{}, row(states_ + inputs_)};
    for (Index i = 0; i < states_ + inputs_; ++i) {
      const bool is_state = i < states_;
      if (row(i) != 0)
        sum.terms[{is_state ? Symbol::Kind::state : Symbol::Kind::input,
                   static_cast<std::size_t>(is_state ? i : i - states_)}] = row(i);
    }
    return sum;
  }

  /// A varying input that a proposition reads is taken at its worst.
  [[nodiscard]] RowVectorXd row_of(const Expression& margin) const {
    RowVectorXd row = margin.constant * RowVectorXd::Unit(generator_.cols(), generator_.cols() - 1);
    for (const auto& [symbol, factor] : margin.terms) {
      const bool is_state = symbol.kind == Symbol::Kind::state;
      if (is_state || !varies_) {
        row(static_cast<Index>(symbol.index) + (is_state ? 0 : states_)) = factor;
      } else {
        const lp::Interval side = all_inputs_.box[symbol.index];
        row(row.size() - 1) += std::max(factor * side.low, factor * side.high);
      }
    }
    return row;
  }

  /// How far a row can be from its chord, for each state's speed at the start of the step.
  [[nodiscard]] RowVectorXd bulge_of(const RowVectorXd& row) const {
    return RowVectorXd(row.head(states_) * generator_.leftCols(states_)).cwiseAbs() * bounds_.bulge;
  }

  [[nodiscard]] VectorXd weights() const {
    VectorXd sum = VectorXd::Zero(states_);
    for (const Proposition& proposition : true_.propositions) {
      const Predicate plain = true_.expand(proposition.predicate);
      for (const Predicate* leaf : plain.leaves())
        sum += bulge_of(row_of(leaf->expression)).transpose();
    }
    return sum;
  }

  /// That `margin` may reach 0 during the step that begins.
  [[nodiscard]] Predicate reached(const Expression& margin, const VectorXd& speeds) const {
    RowVectorXd start = row_of(margin);
    start(start.size() - 1) +=
        (1 + error_model::hull) *
        (bulge_of(start).dot(speeds) + start.head(states_).cwiseAbs().dot(bounds_.stray.meanwhile));
    RowVectorXd end = start.head(states_) * bounds_.step;
    end.tail(inputs_ + 1) += start.tail(inputs_ + 1);
    return {Predicate::Kind::any,
            {Predicate::at_most_zero(expression_of(-start)),
             Predicate::at_most_zero(expression_of(-end))}};
  }

  const Model& true_;
  Index states_;
  Index inputs_;
  bool varies_;
  std::size_t parts_;
  std::vector<InputSpan> spans_;
  lp::Polytope all_inputs_;  ///< A box around them, up to the last moment.
  MatrixXd generator_;
  StepBounds bounds_;
  std::vector<bool> read_;  ///< For each input, whether the code reads it.
  Model outer_;
};

}  // namespace

bool is_safe_between_samples(const Model& model, const CellProof& proof, StepBounder bounder,
                             Derivation derivation, dodona::detail::Budget& budget) {
  const auto is_speed = [](double speed) { return speed >= 0 && std::isfinite(speed); };
  if (proof.parts == 0 || proof.parts > limit::steps / (model.steps + 1) ||
      proof.speeds.size() != model.states.size() || !std::ranges::all_of(proof.speeds, is_speed))
    return false;
  const Model outer = OuterSampling(model, proof.parts, bounder).with(proof.speeds);
  dodona::detail::Budget until_found = budget.share({});
  SolverJudge judge(until_found);
  bool safe = false;
  until_found.attempt([&] {
    const ReachGraph graph = unfold(outer, judge,
                                    {.stop = until_found.token(),
                                     .on_variable = [&](Reading /*unsafe*/) { until_found.stop(); },
                                     .derivation = derivation,
                                     .gapless = true});
    safe = graph.variables.empty() && graph.horizon == outer.steps && graph.borderline == 0;
  });
  return safe;
}

Claim examine_kinked(const Model& model, const ClaimLimits& limits) {
  // The LPs of one try take about this many operations for the cube of its steps.
  constexpr double operations_a_cube = 20;
  Effort effort(limits);
  Claim claim{.scope = {.dense = true}};
  try {
    const std::vector<double> speeds =
        OuterSampling(model, 1, step_bounds).guess_speeds(effort.budget());
    for (CellProof proof{.parts = 1, .speeds = speeds};; proof.parts *= 2) {
      effort.spend(operations_a_cube *
                   std::pow(static_cast<double>((model.steps + 1) * proof.parts), 3));
      if (is_safe_between_samples(model, proof, step_bounds, Derivation::builder,
                                  effort.budget())) {
        claim.status = Claim::Status::holds;
        claim.proof = std::make_shared<const ClaimProof>(ClaimProof{{{.cell = proof}}});
        return claim;
      }
      const Resampled finer = resampled(model, claim.scope, 2 * proof.parts);
      if (const auto step = first_violation(finer.model, effort.budget()); step && finer.faithful) {
        claim.status = Claim::Status::violated;
        claim.depth.low = 0;
        claim.step = static_cast<double>(*step) / static_cast<double>(2 * proof.parts);
        return claim;
      }
    }
  } catch (const Stopped&) {
    claim.cause = limits.stop.stop_requested() ? "the work was stopped"
                                               : "the work that it may take has run out";
  }
  return claim;
}

}  // namespace dodona::reach::detail
