// The checker of claims. It searches for nothing: it takes the cells, the strides and the weights
// from the proof. It shares only the question with the builder: a SafetyProblem, a
// TimedAutomaton, or for kinks the form of a discrete model.

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include <dodona/reach/limits.hpp>

#include "../../beyond/family.hpp"
#include "../../beyond/kinked.hpp"
#include "../../dense/choices.hpp"
#include "../../flow/replay.hpp"
#include "../enclosure.hpp"
#include "../hybrid/hybrid_check.hpp"
#include "../hybrid/tube.hpp"
#include "perturbation.hpp"

namespace dodona::reach {
namespace detail {
namespace {

/// What is wrong with a proof.
class Flaw : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

void require(bool shown, const char* flaw) {
  if (!shown) throw Flaw(flaw);
}

/// An upper bound on a sum of margins, for every model of a cell.
struct MarginBound {
  CheckedBound known;
  Leeway unknown;

  void require_below_zero(lp::Interval span, int halvings_left) const {
    const auto clears = [&](lp::Interval part) {
      return known.over(part) + unknown.over(part) < 0;
    };
    if (clears(span)) return;
    const double middle = span.center();
    if (halvings_left == 0 || !clears({middle, middle}))
      throw Flaw(fmt::format("its bound reaches the unsafe set at step {:.6g}", middle));
    require_below_zero({span.low, middle}, halvings_left - 1);
    require_below_zero({middle, span.high}, halvings_left - 1);
  }
};

class CellChecker {
public:
  /// The proof must fit the problem, and both must outlive it.
  CellChecker(const SafetyProblem& problem, const CellProof& proof, const std::stop_token& stop)
      : motion_(problem, stop),
        end_(proof.end),
        samples_{{{0, static_cast<std::size_t>(std::ceil(end_))}}, end_, false},
        all_times_{proof.strides, end_, true} {
    if (!problem.is_certain()) perturbation_.emplace(motion_, problem.dt ? all_times_ : samples_);
  }

  /// No moment has all margins at 0 or above, since some sum of them is below 0.
  void check(const SafetyProblem::Piece& piece, std::vector<Separation> separations) {
    constexpr int most_halvings = 48;
    const double last = std::min(piece.to, end_);
    if (piece.margins.size() == 1) separations = {{last, {1}}, {HUGE_VAL, {1}}};
    double from = piece.from;
    bool reached_last = false;
    bool endless = piece.to <= end_;
    for (const auto& [until, weights] : separations) {
      if (!std::isinf(until)) {
        require(from <= until && until <= last, "its weights are out of order");
        const MarginBound bound = bound_on(piece, weights);
        for (const lp::Interval span : bound.known.spans(from, until))
          bound.require_below_zero(span, most_halvings);
        from = is_dense() ? until : std::floor(until) + 1;
        reached_last = until == last;
      } else if (!endless) {
        const MarginBound bound = bound_on(piece, weights);
        require(bound.known.later() + bound.unknown.later < 0,
                "its bound for all later time reaches the unsafe set");
        endless = true;
      }
    }
    require(reached_last && endless, "its weights leave some time out");
  }

private:
  [[nodiscard]] bool is_dense() const { return motion_.problem().scope.dense; }

  MarginBound bound_on(const SafetyProblem::Piece& piece, const std::vector<double>& weights) {
    require(weights.size() == piece.margins.size() &&
                std::ranges::all_of(weights, [](double one) { return one >= 0 && one <= 1; }),
            "its weights do not fit their piece");
    Quantity sum(motion_.problem());
    for (std::size_t i = 0; i < weights.size(); ++i)
      sum.add(motion_.problem(), piece.margins[i], weights[i]);
    return {{motion_, sum, is_dense() ? all_times_ : samples_},
            perturbation_ ? perturbation_->on(sum) : Leeway{}};
  }

  Motion motion_;
  double end_;
  Grid samples_;
  Grid all_times_;
  std::optional<Perturbation> perturbation_;
};

Eigen::MatrixXd second_exponential(const Dynamics& dynamics, double time) {
  return step_matrix_of(Stepper(dynamics, time, true, 1, {}), dynamics).entries;
}

void require_possible(std::span<const Strides> strides, double end) {
  constexpr int finest_level = 64;
  constexpr double most_strides = 1e7;  // More than the builder has room for.
  double all = 0;
  for (const auto [level, count] : strides) {
    require(std::abs(level) <= finest_level && std::ldexp(1.0, -level) <= end,
            "a stride is of no possible length");
    all += static_cast<double>(count);
  }
  require(all <= most_strides, "it has too many strides");
}

void check_cell(const Family& family, const Sides& cell, const CellProof& proof,
                const std::stop_token& stop) {
  require(proof.parts <= limit::phases, "it cuts a step into too many parts");
  const SafetyProblem problem(family.over(cell, proof.parts), family.scope(), proof.observed);
  if (problem.pieces.empty()) return;
  require(proof.end >= problem.last_moment() && proof.separations.size() == problem.pieces.size(),
          "it leaves some time or some piece out");
  require(proof.end <= std::max(problem.last_moment(), static_cast<double>(limit::steps)),
          "it ends too late");
  require_possible(proof.strides, proof.end);
  CellChecker checker(problem, proof, stop);
  for (std::size_t i = 0; i < problem.pieces.size(); ++i)
    checker.check(problem.pieces[i], proof.separations[i]);
}

void check_hybrid(const Model& model, const ClaimProof& proof, const std::stop_token& stop) {
  // Its sets are not the builder's to the last digit, and a bound that only just holds may need
  // finer steps.
  constexpr std::size_t further_levels = 2;
  TimedAutomaton automaton(model);
  Effort effort({stop});
  for (const auto& [cell, leaf] : proof.leaves(automaton.whole())) {
    require(leaf->level <= choice::finest_level, "its steps are too fine");
    for (std::size_t level = leaf->level;; ++level) {
      const std::optional<std::string> gap = leaf->any_switching
                                                 ? gap_in_free_switching(automaton, level, effort)
                                                 : gap_in_visits(automaton, cell, level, effort);
      if (!gap) break;
      if (level == leaf->level + further_levels) throw Flaw(*gap);
    }
  }
}

}  // namespace
}  // namespace detail

std::optional<std::string> fault_in(const Claim& claim, const Model& model,
                                    const std::stop_token& stop) {
  if (auto obstacle = obstacle_to(model, claim.scope)) return obstacle;
  if (claim.timed != model.hybrid()) return "it is not of the kind that the model needs";
  if (claim.timed && claim.status == Claim::Status::violated) {
    if (!claim.execution) return "it has no execution";
    return detail::fault_in_replay(model, *claim.execution, detail::second_exponential);
  }
  if (!claim.proof || claim.proof->nodes.empty()) return "it has no proof";
  const auto same_range = [](const Parameter& a, const Parameter& b) {
    return a.name == b.name && a.range && b.range && a.range->low == b.range->low &&
           a.range->high == b.range->high;
  };
  if (!std::ranges::equal(claim.ranges, model.ranges(), same_range))
    return "its ranges are not the model's";
  try {
    if (model.hybrid()) {
      detail::check_hybrid(model, *claim.proof, stop);
    } else if (model.has_kinks()) {
      dodona::detail::Budget budget({.stop = stop});
      detail::require(detail::is_safe_between_samples(model, claim.proof->nodes[0].cell,
                                                      detail::checked_step_bounds,
                                                      Derivation::second_opinion, budget),
                      "the model around the true one is not shown to be safe");
    } else {
      const detail::Family family(model, claim.scope, detail::second_exponential);
      for (const auto& [cell, leaf] : claim.proof->leaves(family.whole()))
        detail::check_cell(family, cell, *leaf, stop);
    }
    return std::nullopt;
  } catch (const Stopped&) {
    return "the check was stopped";
  } catch (const std::runtime_error& flaw) {
    return flaw.what();
  }
}

}  // namespace dodona::reach
