#include "motion.hpp"

#include <algorithm>

#include <dodona/reach/step_map.hpp>

#include "../magnitudes.hpp"

namespace dodona::reach::detail {
namespace {

double fastest_rate(const Sparse& a) {
  return rounded_up((a.cwiseAbs() * Eigen::VectorXd::Ones(a.cols())).maxCoeff());
}

/// With P = I + M / rate, exp(M t) is the mean of the powers of P, under the Poisson weights of
/// rate * t. If the terms are never let fall, that mean rises with t, and so bounds all earlier
/// times. No row of `p` adds up to more than 2, and no entry is negative.
Eigen::VectorXd rising_mean(const Sparse& p, double expected, Eigen::VectorXd term) {
  constexpr double negligible = 1e-40;  // Of the largest state.
  const double least = negligible * term.maxCoeff();
  Eigen::VectorXd sum = Eigen::VectorXd::Zero(term.size());
  double weight = std::exp(-expected);
  for (int k = 1; std::isfinite(term.sum()); ++k) {
    sum += weight * term;
    // From here on each term is at most half the one before, so all of them are below this one.
    if (const double last = weight * term.maxCoeff(); k > 4 * expected && last <= least)
      return (sum.array() + last).unaryExpr(&rounded_up);
    term = term.cwiseMax(p * term);
    weight *= expected / k;
  }
  return Eigen::VectorXd::Constant(term.size(), HUGE_VAL);
}

bool never_changes(const SafetyProblem& problem, Eigen::Index state) {
  const Sparse& a = problem.dynamics.a;
  const double keeps = problem.dt ? 0 : 1;
  for (Sparse::InnerIterator entry(a, state); entry; ++entry) {
    if (entry.col() != state) return false;
  }
  return a.coeff(state, state) == keeps && problem.sizes(state, by_inputs) == 0 &&
         problem.sizes(state, by_disturbance) == 0;
}

}  // namespace

Motion::Motion(const SafetyProblem& problem, std::stop_token stop)
    : problem_(problem),
      stop_(std::move(stop)),
      matrix_(problem.dynamics, std::nullopt, false, 0, stop_),
      has_ladder_(problem.states() + problem.inputs() < StepMap::large) {
  constexpr double short_stride = 0.25;  // Times the fastest rate. Little cancels within it.
  constexpr int lowest_foot = 200;
  const double rate = problem.dt.value_or(0) * fastest_rate(problem.dynamics.a);
  while (foot_ < lowest_foot && std::ldexp(rate, -foot_) > short_stride) ++foot_;
}

DoubleDoubles Motion::after_stride(DoubleDoubles row, int level, std::size_t uses) {
  Stopped::throw_if(stop_);
  if (!problem_.dt) return matrix_(std::move(row));
  const auto stepper = steppers_.try_emplace(level, problem_.dynamics,
                                             std::ldexp(*problem_.dt, -level), false, uses, stop_);
  row.resize(static_cast<std::size_t>(problem_.states()));
  return stepper.first->second(std::move(row));
}

// |exp(A t)| is at most exp(M t), where M has the diagonal of A and the magnitudes of the rest.
StatesByCause Motion::by_series(int level) const {
  constexpr double most_expected = 32;  // Of one series, whose first weight must not underflow.
  const Sparse& a = problem_.dynamics.a;
  const double rate = fastest_rate(a);
  const double whole = std::ldexp(rate * problem_.dt.value_or(0), -level);
  StatesByCause sizes = problem_.sizes;
  if (whole == 0) return sizes;
  const Eigen::VectorXd lift = 1 + 2 * a.diagonal().array().min(0) / rate;
  Sparse p(a.rows(), a.cols());
  p.setIdentity();
  p.diagonal() = lift;
  p += a.cwiseAbs() / rate;
  const double pieces = std::ceil(whole / most_expected);
  for (auto column : sizes.colwise()) {
    for (std::size_t done = 0; static_cast<double>(done) < pieces && column.allFinite(); ++done) {
      Stopped::throw_if(stop_);
      if (column.maxCoeff() > 0) column = rising_mean(p, whole / pieces, column);
    }
  }
  return sizes;
}

Eigen::MatrixXd Motion::magnitudes_of_power() const {
  Eigen::MatrixXd all(problem_.states(), problem_.states());
  for (Eigen::Index i = 0; const DoubleDoubles& row : power_)
    all.row(i++) = magnitudes(row, all.cols());
  return all;
}

void Motion::start_ladder() {
  const auto states = static_cast<std::size_t>(problem_.states());
  for (std::size_t i = 0; i < states; ++i) {
    DoubleDoubles unit(states);
    unit[i] = DoubleDouble(1);
    power_.push_back(after_stride(std::move(unit), foot_, states));
    power_.back().resize(states);
  }
  rungs_[foot_] = {by_series(foot_), magnitudes_of_power()};
}

// A stride is two of the rung below. The second of those is the first, moved by that rung's matrix.
// It also lies within h^2 / 8 of its chord, times its second derivative, which sees fast modes die.
void Motion::climb_ladder() {
  const auto& [level, half] = *rungs_.begin();
  const Eigen::Index states = problem_.states();
  Eigen::MatrixXd second_derivative(states, states);
  std::vector<DoubleDoubles> squared(power_.size(), DoubleDoubles(power_.size()));
  for (std::size_t i = 0; i < power_.size(); ++i) {
    Stopped::throw_if(stop_);
    second_derivative.row(static_cast<Eigen::Index>(i)) =
        magnitudes(derivative(derivative(power_[i])), states);
    for (std::size_t k = 0; k < power_.size(); ++k) {
      for (std::size_t j = 0; !power_[i][k].is_zero() && j < power_.size(); ++j) {
        if (!power_[k][j].is_zero()) squared[i][j] += power_[i][k] * power_[k][j];
      }
    }
  }
  power_ = std::move(squared);

  Rung whole{half.within, magnitudes_of_power()};
  const double h = std::ldexp(problem_.dt.value_or(1), -level);
  const Eigen::MatrixXd chord = half.stride.cwiseMax(whole.stride);
  for (const Cause cause : {by_start, by_inputs, by_disturbance}) {
    const Eigen::VectorXd first = half.within.col(cause);
    Eigen::VectorXd second = bound_times(half.stride, first);
    if (problem_.dt) {
      second = second.cwiseMin(bound_times(chord, problem_.sizes.col(cause)) +
                               h * h / 8 * bound_times(second_derivative, first));
    }
    whole.within.col(cause) = first.cwiseMax(second);
  }
  rungs_[level - 1] = std::move(whole);
}

const Motion::Rung& Motion::rung(int level) {
  if (rungs_.empty()) start_ladder();
  while (rungs_.begin()->first > level) climb_ladder();
  return rungs_.at(level);
}

const StatesByCause& Motion::within(int level) {
  if (has_ladder_ && level < foot_) return rung(level).within;
  const auto known = by_series_.find(level);
  return known != by_series_.end() ? known->second : by_series_[level] = by_series(level);
}

// A state lies within the first stride, or is one that is a stride older, moved by its matrix. In
// both cases the inputs of at most one stride are added. Any level gives true bounds.
const Motion::Lasting& Motion::lasting() {
  constexpr int highest_level = -32;
  constexpr int levels_to_spare = 4;  // The first stride that contracts may do so only barely.
  if (lasting_) return *lasting_;
  const Eigen::Index states = problem_.states();
  const Eigen::VectorXd unknown = Eigen::VectorXd::Constant(states, HUGE_VAL);
  Lasting& best = lasting_.emplace(Lasting{unknown, unknown});
  const Eigen::VectorX<bool> still = Eigen::VectorX<bool>::NullaryExpr(
      states, [&](Eigen::Index i) { return never_changes(problem_, i); });
  const Eigen::VectorXd start = problem_.sizes.col(by_start);
  for (int level = 0, spare = levels_to_spare; has_ladder_ && level >= highest_level && spare >= 0;
       --level) {
    const Rung& own = rung(level);
    const double time = std::ldexp(problem_.dt.value_or(1), -level);
    const Eigen::VectorXd sizes = inductive_bounds(states, [&](const Eigen::VectorXd& older) {
      return Eigen::VectorXd(
          still.select(start, own.within.col(by_start).cwiseMax(bound_times(own.stride, older)) +
                                  time * own.within.col(by_inputs)));
    });
    const Eigen::VectorXd response = inductive_bounds(states, [&](const Eigen::VectorXd& older) {
      return Eigen::VectorXd(
          still.select(0, bound_times(own.stride, older) + time * own.within.col(by_disturbance)));
    });
    best = {best.travel.cwiseMin(still.select(0, sizes + start)), best.response.cwiseMin(response)};
    if (best.travel.allFinite() && best.response.allFinite()) --spare;
  }
  return best;
}

}  // namespace dodona::reach::detail
