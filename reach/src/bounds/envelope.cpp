#include "envelope.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include <dodona/reach/step_map.hpp>

#include "../numbers/error_model.hpp"

namespace dodona::reach::detail {
namespace {

using Eigen::Index;

constexpr double widening = 1 + error_model::hull;

/// What has overflowed is not known.
double or_endless(double bound) {
  return std::isnan(bound) ? HUGE_VAL : bound;
}

Eigen::MatrixXd magnitudes_of(const StepMatrix& step) {
  return (widening * step.entries.cwiseAbs() + step.errors).unaryExpr(&or_endless);
}

bool is_constant_state(const SafetyProblem& problem, Index state) {
  double own = 0;
  for (Sparse::InnerIterator entry(problem.dynamics.a, state); entry; ++entry) {
    if (entry.col() != state) return false;
    own = entry.value();
  }
  return own == (problem.dt ? 0 : 1) && problem.sizes.row(state).tail(2).isZero(0);
}

}  // namespace

Eigen::VectorXd bound_product(const Eigen::MatrixXd& factors, const Eigen::VectorXd& bounds) {
  Eigen::VectorXd sums = factors * bounds;
  for (Index i = 0; i < sums.size(); ++i) {
    if (!std::isnan(sums(i))) continue;
    sums(i) = 0;
    for (Index j = 0; j < bounds.size(); ++j) {
      if (factors(i, j) != 0 && bounds(j) != 0) sums(i) += or_endless(factors(i, j) * bounds(j));
    }
  }
  return sums;
}

Eigen::VectorXd settled_bounds(Index size,
                               const std::function<Eigen::VectorXd(const Eigen::VectorXd&)>& grow) {
  constexpr int most_rounds = 64;  // Enough where a round gives back up to 0.9 of what it is given.
  constexpr double head_start = 1.002;
  Eigen::VectorXd bounds = Eigen::VectorXd::Zero(size);
  for (int round = 0;; ++round) {
    const Eigen::ArrayXd next = widening * grow(bounds).unaryExpr(&or_endless);
    if ((next <= bounds.array()).all()) return bounds;
    if (round < most_rounds) {
      bounds = head_start * next;
    } else {
      bounds = (next <= bounds.array()).select(bounds, HUGE_VAL);
    }
  }
}

Envelope::Envelope(const SafetyProblem& problem, Rows& rows, Effort& effort)
    : problem_(problem),
      rows_(rows),
      effort_(effort),
      magnitudes_(problem.dynamics.a.cwiseAbs()),
      diagonal_(problem.dynamics.a.diagonal()) {
  Eigen::VectorXd in_column = Eigen::VectorXd::Zero(problem.states());
  double most = 0;
  for (Index i = 0; i < problem.states(); ++i) {
    most = std::max(most, static_cast<double>(magnitudes_.row(i).nonZeros()));
    for (Sparse::InnerIterator entry(magnitudes_, i); entry; ++entry) ++in_column(entry.col());
  }
  rounding_ = (std::max(most, in_column.maxCoeff()) + 4) * std::numeric_limits<double>::epsilon();
}

double Envelope::rate_around(const Eigen::VectorXd& sizes) const {
  const Eigen::ArrayXd rates = (1 + rounding_) * (magnitudes_ * sizes).array() / sizes.array() +
                               2 * diagonal_.array().min(0);
  return rates.allFinite() ? std::max(0.0, rates.maxCoeff()) : HUGE_VAL;
}

bool Envelope::by_comparison(double time, Eigen::Ref<Eigen::VectorXd> sizes) {
  constexpr double least_share = 1e-30;  // Keeps every state above 0, and hides none.
  constexpr int most_sweeps = 24;
  const Index count = sizes.size();
  const double largest = sizes.maxCoeff();
  if (largest == 0) return true;
  const Eigen::VectorXd start = sizes.cwiseMax(least_share * largest);
  const double flat_rate = rate_around(Eigen::VectorXd::Ones(count));
  sizes.setConstant(widening * largest * std::exp(flat_rate * time));

  // Gauss-Seidel looks for the least sizes that grow at a given rate. Whatever it finds is checked.
  for (const double growth : {0.25, 1.0}) {
    const double rate = growth / time;
    if (diagonal_.maxCoeff() >= rate) continue;
    Eigen::VectorXd around = start;
    for (int sweep = 0; sweep < most_sweeps; ++sweep) {
      effort_.spend(Effort::a_bound + 8 * static_cast<double>(magnitudes_.nonZeros() + 2 * count));
      for (Index k = 0; k < count; ++k) {
        const Index i = sweep % 2 == 0 ? k : count - 1 - k;
        double inflow = 0;
        for (Sparse::InnerIterator entry(magnitudes_, i); entry; ++entry)
          inflow += entry.col() == i ? 0 : entry.value() * around(entry.col());
        around(i) = std::max(start(i), inflow / (rate - diagonal_(i)));
      }
      if (const double found = rate_around(around); found <= 2 * rate && around.allFinite()) {
        sizes = sizes.cwiseMin(widening * std::exp(found * time) * around);
        return true;
      }
    }
  }
  return false;
}

const StepMatrix& Envelope::matrix(int level) {
  if (const auto known = matrices_.find(level); known != matrices_.end()) return known->second;
  std::erase_if(matrices_, [&](const auto& entry) { return std::abs(entry.first - level) > 1; });
  return matrices_[level] = rows_.matrix(level);
}

// Over the second half, a state is the first half's moved by one matrix. It also stays near its
// chord, by its second derivative.
StatesByCause Envelope::by_doubling(int level) {
  const StatesByCause early = over(level + 1).sizes;
  const StepMatrix& half = matrix(level + 1);
  const Eigen::MatrixXd moves = magnitudes_of(half);
  effort_.spend(8 * static_cast<double>(magnitudes_.nonZeros() * problem_.states() + moves.size()));
  StatesByCause late(early.rows(), 3);
  for (Index cause = 0; cause < 3; ++cause)
    late.col(cause) = bound_product(moves, early.col(cause));
  if (problem_.dt) {
    const double time = std::ldexp(*problem_.dt, -level - 1);
    const Sparse& a = problem_.dynamics.a;
    const Eigen::MatrixXd unsure = half.errors + rounding_ * half.entries.cwiseAbs();
    const Eigen::MatrixXd bends =
        Eigen::MatrixXd(a * Eigen::MatrixXd(a * half.entries)).cwiseAbs() +
        magnitudes_ * Eigen::MatrixXd(magnitudes_ * unsure);
    const Eigen::MatrixXd ends = moves.cwiseMax(magnitudes_of(matrix(level)));
    for (Index cause = 0; cause < 3; ++cause) {
      const Eigen::VectorXd near_chord = bound_product(ends, problem_.sizes.col(cause)) +
                                         time * time / 8 * bound_product(bends, early.col(cause));
      late.col(cause) = late.col(cause).cwiseMin(near_chord);
    }
  }
  return early.cwiseMax(widening * late);
}

const Envelope::Stride& Envelope::over(int level) {
  constexpr int finest_level = 200;  // No rate of a model is 2^200 a step.
  if (const auto known = strides_.find(level); known != strides_.end()) return known->second;
  StatesByCause sizes = problem_.sizes;
  bool close = !problem_.dt && level == 0;
  if (problem_.dt) {
    close = true;
    for (Index cause = 0; cause < 3; ++cause)
      close = by_comparison(std::ldexp(*problem_.dt, -level), sizes.col(cause)) && close;
  } else if (!close) {
    sizes.setConstant(HUGE_VAL);
  }
  if (!close && problem_.states() + problem_.inputs() < StepMap::large && level < finest_level)
    sizes = sizes.cwiseMin(by_doubling(level));
  const StatesByCause once = magnitudes_ * sizes;
  return strides_[level] = {sizes, magnitudes_ * once};
}

// A state is where one long stride takes an earlier one, plus what the inputs add on the way. Where
// that stride contracts, the sum over all such strides is bounded.
const Eigen::MatrixX2d& Envelope::for_ever() {
  constexpr int most_doublings = 32;
  if (for_ever_) return *for_ever_;
  const Index count = problem_.states();
  Eigen::MatrixX2d& bounds = for_ever_.emplace(Eigen::MatrixX2d::Constant(count, 2, HUGE_VAL));
  if (count + problem_.inputs() >= StepMap::large) return bounds;
  Eigen::Array<bool, Eigen::Dynamic, 1> fixed(count);
  for (Index i = 0; i < count; ++i) fixed(i) = is_constant_state(problem_, i);

  for (int level = 0; level >= -most_doublings && !bounds.allFinite(); --level) {
    const double time = std::ldexp(problem_.dt.value_or(1), -level);
    const StatesByCause sizes = over(level).sizes;
    const Eigen::MatrixXd moves = magnitudes_of(matrix(level));
    const auto lasting = [&](const Eigen::VectorXd& first, const Eigen::VectorXd& kept) {
      return settled_bounds(count, [&](const Eigen::VectorXd& earlier) -> Eigen::VectorXd {
        effort_.spend(Effort::a_bound + static_cast<double>(moves.size()));
        return fixed.select(kept, first + bound_product(moves, earlier));
      });
    };
    const Eigen::VectorXd start = problem_.sizes.col(by_start);
    const Eigen::VectorXd states =
        lasting(sizes.col(by_start) + time * sizes.col(by_inputs), start);
    bounds.col(0) = bounds.col(0).cwiseMin(fixed.select(0, states + start));
    bounds.col(1) = bounds.col(1).cwiseMin(
        lasting(time * sizes.col(by_disturbance), Eigen::VectorXd::Zero(count)));
  }
  return bounds;
}

}  // namespace dodona::reach::detail
