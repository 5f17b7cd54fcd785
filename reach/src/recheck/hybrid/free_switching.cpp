// Whatever the mode, the states follow the mean of all dynamics, plus a disturbance: what that mode
// adds to the mean. If a bound on the disturbance implies a strictly smaller one, it never fails.

#include <algorithm>
#include <limits>

#include "../../dense/choices.hpp"
#include "../../numbers/error_model.hpp"
#include "hybrid_check.hpp"
#include "tube.hpp"

namespace dodona::reach::detail {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

class SwitchingChecker {
public:
  explicit SwitchingChecker(TimedAutomaton& automaton) : automaton_(automaton) {
    for (ModeId mode; mode < automaton.model.modes.size(); ++mode)
      places_.push_back(&automaton.place(mode));
    const MatrixXd& first = places_[0]->generator;
    mean_ = first;
    VectorXd differences = VectorXd::Zero(first.rows());
    for (const auto* place : places_) {
      const MatrixXd difference = place->generator - first;
      mean_ += difference / static_cast<double>(places_.size());
      differences += row_sums(difference);
    }
    for (Index state = 0; state < automaton.states; ++state) {
      if (differences(state) != 0) disturbed_.push_back(state);
    }
    rows_.resize(0, first.cols());
    for (const auto* place : places_) {
      Index row = firsts_.emplace_back(rows_.rows());
      rows_.conservativeResize(row + std::ssize(disturbed_) + place->rows.rows(), Eigen::NoChange);
      for (const Index state : disturbed_)
        rows_.row(row++) = place->generator.row(state) - mean_.row(state);
      rows_.bottomRows(place->rows.rows()) = place->rows;
    }
    by_inputs_ = row_sums(MatrixXd(rows_ * automaton.swing));
    bound_.setZero(std::ssize(disturbed_));
  }

  bool run(std::size_t level, Effort& effort) {
    const Index states = automaton_.states;
    const Dynamics mean{MatrixXd(mean_.topLeftCorner(states, states)).sparseView(),
                        MatrixXd(mean_.block(0, states, states, automaton_.inputs)).sparseView(),
                        mean_.topRightCorner(states, 1)};
    const CheckedStride stride(
        mean, automaton_.swing_box(),
        std::ldexp(choice::longest_step(mean.a, automaton_.end), -static_cast<int>(level)));
    // How far a disturbance of 1 moves the states within one step.
    MatrixXd kicks = MatrixXd::Zero(automaton_.size(), bound_.size());
    for (Index column = 0; const Index state : disturbed_)
      kicks.col(column++).head(states) = stride.growth.col(state) * stride.time;
    CheckedSet start{automaton_.initial,
                     error_model::many_roundings * row_sums(automaton_.initial)};
    Tube tube(rows_, stride, automaton_.swing, std::move(start));
    do {
      tube.advance();
      gains_.emplace_back(MatrixXd(tube.gains() * kicks));
      effort.spend(static_cast<double>(std::ssize(rises_) * gains_[0].size() + rows_.size()));
      const std::optional<RowBounds> step =
          disturbed(tube.between(tube.knots()[0], tube.knots()[1], stride));
      if (!step || may_be_unsafe(*step)) return false;
    } while (static_cast<double>(gains_.size()) * stride.time < automaton_.end);
    return true;
  }

private:
  /// The bounds of the newest step with the disturbance, whose own bound rises as far as it must.
  std::optional<RowBounds> disturbed(const RowBounds& plain) {
    constexpr int most_rises = 40;
    constexpr double room = 1.002;  // Less than the builder ever leaves.
    VectorXd pad = VectorXd::Zero(rows_.rows());
    for (const auto& [step, rise] : rises_)
      pad.noalias() += gains_[gains_.size() - 1 - step] * rise;
    for (int rises = 0; rises < most_rises && pad.allFinite(); ++rises) {
      const VectorXd outwards = (1 + error_model::hull) * pad;
      const RowBounds all{plain.low - outwards, plain.high + outwards};
      if (!all.low.allFinite() || !all.high.allFinite()) break;
      const VectorXd sizes = all.high.cwiseMax(-all.low) + by_inputs_;
      VectorXd implied = VectorXd::Zero(bound_.size());
      for (const Index first : firsts_)
        implied = implied.cwiseMax(sizes.segment(first, bound_.size()));
      if ((implied.array() < bound_.array()).all()) return all;
      const VectorXd higher =
          bound_.cwiseMax(VectorXd(room * implied.array() + std::numeric_limits<double>::min()));
      const VectorXd rise = higher - bound_;
      bound_ = higher;
      if (rises == 0) rises_.emplace_back(gains_.size() - 1, VectorXd::Zero(rise.size()));
      rises_.back().second += rise;
      pad.noalias() += gains_[0] * rise;
    }
    return std::nullopt;
  }

  [[nodiscard]] bool may_be_unsafe(const RowBounds& step) const {
    for (std::size_t mode = 0; mode < places_.size(); ++mode) {
      for (const TimedAutomaton::Hazard& hazard : places_[mode]->hazards) {
        if (step.may_meet(hazard.anywhere, firsts_[mode] + bound_.size())) return true;
      }
    }
    return false;
  }

  TimedAutomaton& automaton_;
  std::vector<const TimedAutomaton::Place*> places_;
  MatrixXd mean_;
  std::vector<Index> disturbed_;  ///< The states in whose derivatives the modes differ.
  MatrixXd rows_;                 ///< For each mode: what it adds to those, and then its own rows.
  std::vector<Index> firsts_;     ///< Where each mode's begin.
  VectorXd by_inputs_;
  VectorXd bound_;                                       ///< It never falls.
  std::vector<std::pair<std::size_t, VectorXd>> rises_;  ///< Of that, each with its step.
  std::vector<MatrixXd> gains_;  ///< Of the rows, by the steps since a rise of 1.
};

}  // namespace

std::optional<std::string> gap_in_free_switching(TimedAutomaton& automaton, std::size_t level,
                                                 Effort& effort) {
  if (std::ranges::any_of(automaton.model.transitions,
                          [](const Transition& one) { return !one.reset.empty(); }))
    return "it leaves the resets out";
  if (SwitchingChecker(automaton).run(level, effort)) return std::nullopt;
  return "its bounds reach the unsafe set, if the modes switch freely";
}

}  // namespace dodona::reach::detail
