#include "checked_bound.hpp"

#include <algorithm>
#include <map>

#include "../magnitudes.hpp"

namespace dodona::reach::detail {
namespace {

void require_finite(double number) {
  if (!std::isfinite(number)) throw OutOfReach("its bounds overflow");
}

/// Some entries of a row in plain doubles.
struct RoundedRow {
  Eigen::VectorXd values;
  Eigen::VectorXd slack;  ///< How far each may be off, and what sums of them may lose.

  RoundedRow(const DoubleDoubles& row, Eigen::Index first, Eigen::Index count)
      : values(count), slack(count) {
    for (Eigen::Index i = 0; i < count; ++i) {
      const DoubleDouble& entry = row[static_cast<std::size_t>(first + i)];
      values(i) = entry.value();
      slack(i) = entry.doubt() + error_model::hull * std::abs(entry.value());
    }
    require_finite(values.lpNorm<1>() + slack.sum());
  }
};

}  // namespace

Quantity::Quantity(const SafetyProblem& problem)
    : normal(static_cast<std::size_t>(problem.states() + problem.inputs() + 1)),
      feedthrough(Eigen::VectorXd::Zero(problem.inputs())),
      unknown(Eigen::VectorXd::Zero(std::ssize(problem.gauged))) {}

void Quantity::add(const SafetyProblem& problem, std::size_t its_normal, double factor) {
  for (std::size_t i = 0; const double entry : problem.normals[its_normal])
    normal[i++] += DoubleDouble(factor) * DoubleDouble::read(entry);
  constant += std::abs(factor) * error_model::whole_from;
}

void Quantity::add(const SafetyProblem& problem, const SafetyProblem::Margin& margin,
                   double weight) {
  if (weight == 0) return;
  add(problem, margin.normal, weight * margin.sign);
  feedthrough += weight * margin.feedthrough;
  const double terms =
      std::abs(margin.constant) + margin.feedthrough.cwiseAbs().dot(problem.input_sizes);
  constant += weight * (margin.constant + error_model::hull * terms);
  unknown += weight * margin.unknown;
  unknown_rest += weight * margin.unknown_rest;
}

/// The row at one moment, and the most that each cause can do through it.
struct CheckedBound::Knot {
  double moment = 0;
  DoubleDoubles row;
  Eigen::VectorXd size{};  ///< The magnitudes of the row.
  Eigen::VectorXd bend{};  ///< Those of its second derivative, in dense time.
  double start = 0;
  std::vector<double> rates{};  ///< For each phase that has inputs of this age.
  std::vector<double> responses{};
};

CheckedBound::CheckedBound(Motion& motion, const Quantity& quantity, const Grid& grid)
    : dense_(grid.dense),
      continuous_(motion.problem().dt.has_value()),
      end_(grid.end),
      constant_(quantity.constant),
      responses_(motion.problem().disturbed.size()) {
  const SafetyProblem& problem = motion.problem();
  for (const SafetyProblem::Inputs& phase : problem.phases) {
    if (!phases_.empty()) phases_.back().time.high = phase.from;
    if (phase.from > end_) break;
    phases_.push_back({{phase.from, HUGE_VAL}, phase.set(quantity.feedthrough)});
  }
  std::map<int, std::size_t> uses;
  for (const auto [level, count] : grid.strides) uses[level] += count * problem.pieces.size();
  const double dt = problem.dt.value_or(1);
  Knot knot = knot_of(motion, quantity.normal, 0);
  look_ahead(motion, knot);
  for (const auto [level, count] : grid.strides) {
    const double stride = std::ldexp(1.0, -level);
    for (std::size_t i = 0; i < count && knot.moment < end_; ++i) {
      Knot next =
          knot_of(motion, motion.after_stride(knot.row, level, uses[level]), knot.moment + stride);
      if (next.moment - knot.moment != stride) throw OutOfReach("a stride is too short to count");
      ByCause remainder = ByCause::Zero();
      for (Eigen::Index cause = 0; dense_ && cause < remainder.size(); ++cause) {
        remainder(cause) = (cause == by_start ? 1 : dt) * std::pow(dt * stride, 2) / 8 *
                           bound_dot(knot.bend, motion.within(level).col(cause));
      }
      require_finite(remainder.sum());
      join(knot, next, remainder);
      knot = std::move(next);
      look_ahead(motion, knot);
    }
  }
  if (knot.moment < end_) throw OutOfReach("its strides end too early");
}

CheckedBound::Knot CheckedBound::knot_of(Motion& motion, DoubleDoubles row, double moment) const {
  const SafetyProblem& problem = motion.problem();
  const Eigen::Index states = problem.states();
  const Eigen::Index inputs = problem.inputs();
  const double dt = problem.dt.value_or(1);
  Knot knot{moment, std::move(row)};
  knot.size = magnitudes(knot.row, states);
  const RoundedRow on_states(knot.row, 0, states);
  knot.start = constant_ + on_states.slack.dot(problem.sizes.col(by_start));
  for (const Support& part : problem.initial) knot.start += part(on_states.values);
  require_finite(knot.start);
  for (const Eigen::Index state : problem.disturbed)
    knot.responses.push_back(dt * knot.size(state));

  const DoubleDoubles derivative = dense_ ? motion.derivative(knot.row) : DoubleDoubles{};
  if (dense_) knot.bend = magnitudes(motion.derivative(derivative), states);
  const RoundedRow on_inputs(dense_ ? derivative : knot.row, states, inputs + 1);
  const double certain = on_inputs.values(inputs) + on_inputs.slack(inputs) +
                         on_inputs.slack.head(inputs).dot(problem.input_sizes);
  for (std::size_t p = 0; p < phases_.size() && phases_[p].rate.end() < end_ - phases_[p].time.low;
       ++p) {
    const double most = certain + problem.phases[p].set(on_inputs.values.head(inputs));
    require_finite(most);
    knot.rates.push_back(dense_ ? dt * most : most);
  }
  return knot;
}

void CheckedBound::join(const Knot& left, const Knot& right, const ByCause& remainder) {
  const auto extend = [&](Polyline& line, double from, double to, Cause cause) {
    line.extend(right.moment, from + remainder(cause), to + remainder(cause));
  };
  extend(start_, left.start, right.start, by_start);
  // What a held input adds is in the row at the end of its step.
  for (std::size_t p = 0; p < right.rates.size(); ++p)
    extend(phases_[p].rate, (dense_ ? left : right).rates[p], right.rates[p], by_inputs);
  // What is added to a discrete state is seen by the row at the start.
  for (std::size_t j = 0; j < responses_.size(); ++j) {
    extend(responses_[j], left.responses[j], (continuous_ ? right : left).responses[j],
           by_disturbance);
  }
}

// After the end, the inputs that are no older than the knot are those of the last phase. The row
// sees the state before them as the initial one, plus however far that has travelled.
void CheckedBound::look_ahead(Motion& motion, const Knot& knot) {
  if (!motion.problem().scope.forever || knot.moment > end_) return;
  const Motion::Lasting& lasting = motion.lasting();
  late_response_ = std::min(late_response_, bound_dot(knot.size, lasting.response));
  if (knot.moment > end_ - motion.problem().phases.back().from) return;
  const Phase& last = phases_.back();
  const double seen = knot.start + last.rate.integral(knot.moment) + last.feedthrough;
  require_finite(seen);
  later_ = std::min(later_, seen + bound_dot(knot.size, lasting.travel));
}

std::vector<lp::Interval> CheckedBound::spans(double from, double to) const {
  std::vector<lp::Interval> all;
  if (!dense_) {
    for (auto step = std::llround(std::ceil(from)); static_cast<double>(step) <= to; ++step)
      all.push_back({static_cast<double>(step), static_cast<double>(step)});
    return all;
  }
  do {
    all.push_back({from, std::min(to, start_.segment_at(from).to)});
    from = all.back().high;
  } while (from < to);
  return all;
}

double CheckedBound::added_by_inputs(double moment) const {
  double sum = 0;
  for (const auto& [time, feedthrough, rate] : phases_) {
    if (time.low > moment) break;
    sum += rate.integral(moment - time.low) - rate.integral(moment - time.high);
    if (moment > time.high) sum += error_model::hull * rate.bulk();
  }
  return sum;
}

// From either end, by the steepest slope that the bound can have in between.
double CheckedBound::over(lp::Interval span) const {
  const auto [from, to] = span;
  const Polyline::Segment& start = start_.segment_at(from);
  lp::Interval slope{start.slope(), start.slope()};
  double direct = -HUGE_VAL;
  for (const auto& [time, feedthrough, rate] : phases_) {
    if (time.low > to) break;
    if (from < time.high) direct = std::max(direct, feedthrough);
    if (from == to) continue;
    const lp::Interval leaving = rate.range(from - time.high, to - time.high);
    slope += rate.range(from - time.low, to - time.low);
    slope += {-leaving.high, -leaving.low};
  }
  const double bound =
      direct +
      std::min(start.at(from) + added_by_inputs(from) + (to - from) * std::max(0.0, slope.high),
               start.at(to) + added_by_inputs(to) + (to - from) * std::max(0.0, -slope.low));
  require_finite(bound + slope.radius());
  return bound;
}

}  // namespace dodona::reach::detail
