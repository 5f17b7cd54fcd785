#include "tube.hpp"

#include <algorithm>
#include <limits>

#include "../../dense/choices.hpp"
#include "../enclosure.hpp"

namespace dodona::reach::detail {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// The exponential of `matrix`, by its series. Its errors are a share of the same series over the
/// magnitudes, so they are small if that has a small norm, or no negative entry.
StepMatrix taylor_series(const MatrixXd& matrix) {
  constexpr double last_term = 0x1p-70;  // Of the sum. All later ones add less than its rounding.
  const Sparse factor = matrix.sparseView();
  const Sparse sizes = MatrixXd(matrix.cwiseAbs()).sparseView();
  MatrixXd sum = MatrixXd::Identity(matrix.rows(), matrix.cols());
  MatrixXd term = sum;
  MatrixXd term_sizes = sum;
  MatrixXd all_sizes = sum;
  MatrixXd errors = MatrixXd::Zero(matrix.rows(), matrix.cols());
  for (int k = 1; (term_sizes.array() > last_term * all_sizes.array()).any(); ++k) {
    term = MatrixXd(factor * term) / k;
    term_sizes = MatrixXd(sizes * term_sizes) / k;
    sum += term;
    all_sizes += term_sizes;
    errors += static_cast<double>(k * (matrix.rows() + 2)) * term_sizes +
              all_sizes.cwiseMin(term_sizes / std::numeric_limits<double>::epsilon());
  }
  return {sum, std::numeric_limits<double>::epsilon() * (errors + all_sizes)};
}

/// No state of x' = A x is ever larger than under a matrix that has the magnitudes of its entries,
/// and no decay.
MatrixXd checked_growth(const Sparse& a, double time) {
  MatrixXd growing = a;
  for (Index i = 0; i < a.rows(); ++i) growing(i, i) = std::max(growing(i, i), 0.0);
  const auto [entries, errors] = taylor_series(time * growing.cwiseAbs());
  return entries + errors;
}

// Let W(t) be the integral of a signal less its mean. It is 0 at both ends of the step, at most
// r h / 2 within it, and has an area of at most r h^2 / 4. By parts, the stray is B W(t) plus the
// integral of A exp(A (t - s)) B W(s).
Stray checked_stray(const Dynamics& dynamics, const MatrixXd& growth, const lp::Polytope& varying,
                    double time) {
  VectorXd radii = VectorXd::Zero(dynamics.b.cols());
  std::ranges::transform(varying.box, radii.begin(), &lp::Interval::radius);
  const VectorXd push = MatrixXd(MatrixXd(dynamics.b).cwiseAbs()) * radii;
  const VectorXd turn = MatrixXd(MatrixXd(dynamics.a).cwiseAbs()) * VectorXd(growth * push);
  const VectorXd at_end = turn * (time * time / 4);
  return {push * (time / 2) + at_end, at_end};
}

}  // namespace

StepBounds checked_step_bounds(const Dynamics& dynamics, const lp::Polytope& varying, double time) {
  const MatrixXd growth = checked_growth(dynamics.a, time);
  const Stepper step(dynamics, time, true, 1, {});
  return {step_matrix_of(step, dynamics).entries, growth * (time * time / 8),
          checked_stray(dynamics, growth, varying, time)};
}

CheckedStride::CheckedStride(const Dynamics& dynamics, const lp::Polytope& varying, double its_time)
    : time(its_time), growth(checked_growth(dynamics.a, time)) {
  const Index states = dynamics.a.rows();
  const Index clock = states + dynamics.b.cols();
  const Index size = clock + 2;
  MatrixXd generator = MatrixXd::Zero(size, size);
  generator.topLeftCorner(states, states) = dynamics.a;
  generator.block(0, states, states, dynamics.b.cols()) = dynamics.b;
  generator.topRightCorner(states, 1) = dynamics.c;
  generator(clock, size - 1) = 1;
  second_derivative = MatrixXd(generator * generator).topRows(states);

  const StepMatrix step = taylor_series(time * generator);
  map = step.entries;
  const double of_a_sum = static_cast<double>(size) * std::numeric_limits<double>::epsilon();
  errors = step.errors + of_a_sum * map.cwiseAbs();
  errors.bottomRows(1).setZero();
  stray.setZero(size);
  stray.head(states) = checked_stray(dynamics, growth, varying, time).at_end;
}

VectorXd CheckedStride::bulge(const MatrixXd& points) const {
  VectorXd all = VectorXd::Zero(points.rows());
  all.head(growth.rows()) =
      VectorXd(growth * row_sums(MatrixXd(second_derivative * points))) * (time * time / 8);
  return all;
}

bool RowBounds::may_meet(const Region& region, Index first) const {
  return !region.empty && std::ranges::all_of(region.slabs, [&](const Slab& slab) {
    return detail::may_meet(slab, of(first + slab.place));
  });
}

Tube::Tube(const MatrixXd& rows, const CheckedStride& stride, const MatrixXd& swing,
           CheckedSet start)
    : rows_(rows),
      stride_(stride),
      row_sizes_(rows.cwiseAbs()),
      first_push_(MatrixXd(stride.map * swing) - swing),
      swing_sizes_(row_sums(swing)),
      peak_(start.magnitudes()),
      power_(MatrixXd::Identity(peak_.size(), peak_.size())),
      row_gains_(MatrixXd::Zero(rows.rows(), rows.cols())),
      gains_(MatrixXd::Zero(peak_.size(), peak_.size())),
      pushes_{MatrixXd::Zero(peak_.size(), 1), VectorXd::Zero(peak_.size())},
      row_pushes_(VectorXd::Zero(rows.rows())) {
  start.absorb_slack();
  knots_[1] = std::move(start.points);
}

// A signal that stops early does what one does that waits at its centre first, so the drift at the
// end of a step holds for all of it.
void Tube::advance() {
  knots_[0] = std::exchange(knots_[1], MatrixXd(stride_.map * knots_[1]));
  peak_ = peak_.cwiseMax(row_sums(knots_[1]));
  const MatrixXd seen = rows_ * power_;
  row_gains_ += seen.cwiseAbs();
  gains_ += power_.cwiseAbs();
  if (first_push_.cols() > 0) {
    row_pushes_ += row_sums(MatrixXd(seen * first_push_));
    pushes_.add_generators(power_ * first_push_);
    if (pushes_.generators() > 2 * choice::most_input_generators + peak_.size())
      pushes_.thin_out(choice::most_input_generators + peak_.size(), 0);
  }
  power_ = MatrixXd(stride_.map * power_);
  kick_ = stride_.stray + VectorXd(stride_.errors * VectorXd(peak_ + swing_sizes_));
  row_drift_ = (1 + error_model::hull) * (row_pushes_ + VectorXd(row_gains_ * kick_)) +
               error_model::many_roundings * VectorXd(row_sizes_ * peak_);
}

RowBounds Tube::at(const MatrixXd& knot) const {
  const MatrixXd values = rows_ * knot;
  const VectorXd radius = row_sums(values.rightCols(values.cols() - 1)) + row_drift_;
  return {values.col(0) - radius, values.col(0) + radius};
}

RowBounds Tube::between(const MatrixXd& from, const MatrixXd& to, const CheckedStride& step) const {
  const VectorXd curve = row_sizes_ * step.bulge(from);
  const RowBounds first = at(from);
  const RowBounds last = at(to);
  return {first.low.cwiseMin(last.low) - curve, first.high.cwiseMax(last.high) + curve};
}

// Each point is on the chord from the first knot to the last, but for how far the knots between
// leave that, and the flow the knots. On the chord it is middle + s * half, for an s from -1 to 1.
CheckedSet Tube::around(std::span<const MatrixXd> knots, const CheckedStride& step,
                        Index kept) const {
  const MatrixXd half = (knots.back() - knots.front()) / 2;
  const MatrixXd middle = knots.front() + half;
  VectorXd off_the_chord = VectorXd::Zero(half.rows());
  VectorXd curve = off_the_chord;
  for (std::size_t i = 0; i + 1 < knots.size(); ++i) {
    const double share = 2 * static_cast<double>(i) / static_cast<double>(knots.size() - 1);
    off_the_chord = off_the_chord.cwiseMax(row_sums(MatrixXd(knots[i] - knots[0] - share * half)));
    curve = curve.cwiseMax(step.bulge(knots[i]));
  }
  const Index others = half.cols() - 1 - kept;
  CheckedSet set{middle.leftCols(1 + kept),
                 off_the_chord + curve + row_sums(half.rightCols(others)) + pushes_.slack};
  set.slack += (1 + error_model::hull) * VectorXd(gains_ * kick_) +
               error_model::many_roundings * (peak_ + pushes_.magnitudes());
  set.slack.tail(1).setZero();
  set.add_generators(half.leftCols(1 + kept));
  set.add_generators(middle.rightCols(others));
  set.add_generators(pushes_.points.rightCols(pushes_.generators()));
  set.absorb_slack();
  return set;
}

}  // namespace dodona::reach::detail
