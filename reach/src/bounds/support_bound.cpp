#include "support_bound.hpp"

#include <algorithm>
#include <cmath>

#include "../numbers/error_model.hpp"

namespace dodona::reach::detail {
namespace {

/// Where `moment` lies in a stride, from 0 to 1.
double share_of(const Trace& trace, std::size_t stride, double moment) {
  const std::vector<double>& knots = trace.knots();
  return (moment - knots[stride]) / (knots[stride + 1] - knots[stride]);
}

/// What rounding may hide in the parts of a margin that no row carries.
double rounding_of(const SafetyProblem::Margin& margin, const SafetyProblem& problem) {
  return error_model::hull *
             (std::abs(margin.constant) + margin.feedthrough.cwiseAbs().dot(problem.input_sizes)) +
         error_model::whole_from;
}

double end_of(const SafetyProblem& problem, std::size_t phase) {
  return phase + 1 < problem.phases.size() ? problem.phases[phase + 1].from : HUGE_VAL;
}

}  // namespace

double Allowances::over(double from, double to) const {
  const auto bin_of = [&](double moment) {
    const double last = std::max(0.0, static_cast<double>(by_bin.size()) - 2);
    return by_bin.begin() + static_cast<std::ptrdiff_t>(std::min(moment / width, last));
  };
  return *std::max_element(bin_of(from), bin_of(to) + 1);
}

template <class Use>
void SupportBound::each_term(const Use& use) const {
  for (std::size_t i = 0; i < margins_.size(); ++i) {
    if (weights_[i] > 0) use(margins_[i].normal, margins_[i].sign * weights_[i]);
  }
}

SupportBound::SupportBound(const Trace& trace, std::span<const SafetyProblem::Margin> margins,
                           std::vector<double> weights, Allowances allowances)
    : trace_(&trace),
      margins_(margins.begin(), margins.end()),
      weights_(std::move(weights)),
      allowances_(std::move(allowances)),
      remainders_(trace.knots().size() - 1, ByCause::Zero()) {
  const SafetyProblem& problem = trace.problem();
  double constant = 0;
  for (std::size_t i = 0; i < margins.size(); ++i)
    constant += weights_[i] * (margins[i].constant + rounding_of(margins[i], problem));

  Eigen::VectorXd sum(trace.start(0, 0).size());
  for (std::size_t knot = 0; knot < trace.knots().size(); ++knot) {
    double bound = constant;
    sum.setZero();
    each_term([&](std::size_t normal, double weight) {
      const Trace::Track& track = trace.track(normal);
      sum += weight * trace.start(normal, knot);
      bound += std::abs(weight) * track.errors[knot](by_start);
      if (knot < remainders_.size()) remainders_[knot] += std::abs(weight) * track.remainders[knot];
    });
    Eigen::Index first = 1;
    for (std::size_t part = 0; part < problem.initial.size(); ++part) {
      trace.effort().spend(Effort::a_bound + problem.initial[part].work());
      bound += problem.initial[part].greatest(sum.segment(first, trace.widths()[part]));
      first += trace.widths()[part];
    }
    starts_.push_back(bound + sum(0));
  }
  for (const SafetyProblem::Inputs& phase : problem.phases) {
    if (phase.from <= trace.knots().back()) add_phase(phase);
  }
}

void SupportBound::add_phase(const SafetyProblem::Inputs& phase) {
  constexpr std::size_t most_rates = 20'000'000;
  const Trace& trace = *trace_;
  const std::vector<double>& knots = trace.knots();
  const Eigen::Index inputs = trace.problem().inputs();
  const std::size_t count = trace.stride_at(knots.back() - phase.from) + 2;
  if (phases_.size() * count > most_rates) throw OutOfReach("the schedule changes too often");
  trace.effort().spend(static_cast<double>(count) * (Effort::a_bound + phase.set.work()));

  Ages& ages = phases_.emplace_back();
  Eigen::VectorXd sum = Eigen::VectorXd::Zero(inputs + 1);
  for (std::size_t i = 0; i < margins_.size(); ++i)
    sum.head(inputs) += weights_[i] * margins_[i].feedthrough;
  ages.feedthrough = phase.set(sum.head(inputs));
  for (std::size_t knot = 0; knot < count; ++knot) {
    double error = 0;
    sum.setZero();
    each_term([&](std::size_t normal, double weight) {
      sum += weight * trace.gain(normal, knot);
      error += std::abs(weight) * trace.track(normal).errors[knot](by_inputs);
    });
    ages.rates.push_back(phase.set(sum.head(inputs)) + sum(inputs) + error);
  }
  ages.areas.push_back(0);
  for (std::size_t stride = 0; stride + 1 < count; ++stride) {
    const double part = (knots[stride + 1] - knots[stride]) *
                        rate(ages, stride, knots[stride] / 2 + knots[stride + 1] / 2);
    ages.areas.push_back(ages.areas.back() + part);
    ages.size += std::abs(part);
  }
}

double SupportBound::rate(const Ages& ages, std::size_t stride, double age) const {
  if (!trace_->dense()) return ages.rates[stride + 1];
  return std::lerp(ages.rates[stride], ages.rates[stride + 1], share_of(*trace_, stride, age)) +
         remainders_[stride](by_inputs);
}

double SupportBound::area(const Ages& ages, double age) const {
  if (age <= 0) return 0;
  const std::size_t stride = trace_->stride_at(age);
  const double knot = trace_->knots()[stride];
  return ages.areas[stride] + (age - knot) * rate(ages, stride, knot / 2 + age / 2);
}

lp::Interval SupportBound::rates(const Ages& ages, double from, double to) const {
  lp::Interval range = from < 0 ? lp::Interval{} : lp::Interval{HUGE_VAL, -HUGE_VAL};
  const std::vector<double>& knots = trace_->knots();
  for (std::size_t stride = trace_->stride_at(from);
       stride + 1 < ages.rates.size() && (knots[stride] < to || knots[stride] <= from); ++stride) {
    for (const double age : {std::max(from, knots[stride]), std::min(to, knots[stride + 1])}) {
      const double value = rate(ages, stride, age);
      range = {std::min(range.low, value), std::max(range.high, value)};
    }
    if (knots[stride + 1] >= to) break;
  }
  return range;
}

// Its value at `from`, and then the steepest slope that it can have on the way.
double SupportBound::over(double from, double to) const {
  const SafetyProblem& problem = trace_->problem();
  const std::vector<double>& knots = trace_->knots();
  const std::size_t stride = trace_->stride_at(from);
  double value = std::lerp(starts_[stride], starts_[stride + 1], share_of(*trace_, stride, from)) +
                 remainders_[stride](by_start);
  double slope = (starts_[stride + 1] - starts_[stride]) / (knots[stride + 1] - knots[stride]);
  double feedthrough = -HUGE_VAL;
  for (std::size_t p = 0; p < phases_.size() && problem.phases[p].from <= to; ++p) {
    trace_->effort().spend(Effort::a_bound);
    const Ages& ages = phases_[p];
    const double begins = problem.phases[p].from;
    const double ends = end_of(problem, p);
    value += area(ages, from - begins) - area(ages, from - ends);
    if (from > ends) value += error_model::hull * ages.size;
    if (from < to) slope += rates(ages, from - begins, to - begins).high;
    if (from < to && to > ends) slope -= rates(ages, from - ends, to - ends).low;
    if (from < ends) feedthrough = std::max(feedthrough, ages.feedthrough);
  }
  const double bound =
      value + feedthrough + (to - from) * std::max(0.0, slope) + allowances_.over(from, to);
  return std::isnan(bound) || std::isnan(slope) ? HUGE_VAL : bound;
}

// The inputs of the last phase fill the ages up to some knot. Whatever came before them has left a
// state, which the row of that knot sees.
std::pair<double, double> SupportBound::after(double end) const {
  const double age = end - trace_->problem().phases.back().from;
  if (age < 0) return {HUGE_VAL, HUGE_VAL};
  const std::size_t knot = trace_->stride_at(age);
  double rest = 0;
  each_term([&](std::size_t normal, double weight) {
    rest += std::abs(weight) * trace_->track(normal).rest[knot](0);
  });
  const Ages& last = phases_.back();
  const double bound =
      starts_[knot] + last.areas[knot] + last.feedthrough + rest + allowances_.by_bin.back();
  return {std::isnan(bound) ? HUGE_VAL : bound, rest};
}

Eigen::VectorXd attained(const Trace& trace, std::span<const SafetyProblem::Margin> margins,
                         const Eigen::VectorXd& weights, double moment, Sets sets) {
  const SafetyProblem& problem = trace.problem();
  const std::vector<double>& knots = trace.knots();
  const Eigen::Index inputs = problem.inputs();
  Eigen::VectorXd values(std::ssize(margins));
  Eigen::MatrixXd rows;
  // Sets `rows` to each margin's at some share of a stride, and takes their errors from `values`.
  const auto load = [&](auto read, Cause cause, std::size_t stride, double share, double length) {
    rows.resize((trace.*read)(0, 0).size(), values.size());
    for (Eigen::Index i = 0; const SafetyProblem::Margin& margin : margins) {
      const Trace::Track& track = trace.track(margin.normal);
      rows.col(i) = margin.sign * length *
                    ((1 - share) * (trace.*read)(margin.normal, stride) +
                     share * (trace.*read)(margin.normal, stride + 1));
      values(i++) -=
          length * (track.remainders[stride](cause) +
                    std::lerp(track.errors[stride](cause), track.errors[stride + 1](cause), share));
    }
  };
  // `sizes` bounds the magnitudes of the rows, by which a true input may take the margins lower.
  const auto add_input = [&](const SafetyProblem::Inputs& phase, const auto& sizes) {
    const bool inner = sets == Sets::inner && phase.inner;
    const Support& set = inner ? *phase.inner : phase.set;
    if (inner) values -= bound_product(sizes().topRows(inputs).transpose(), phase.slack);
    trace.effort().spend(Effort::a_knot + set.work());
    const Eigen::VectorXd normal = rows.topRows(inputs) * weights;
    const Eigen::VectorXd input =
        set.center() + set.generators().transpose() * set.best(set.generators() * normal);
    values += rows.topRows(inputs).transpose() * input + rows.bottomRows(1).transpose();
  };

  for (Eigen::Index i = 0; const SafetyProblem::Margin& margin : margins)
    values(i++) = margin.constant - rounding_of(margin, problem);
  const std::size_t own = trace.stride_at(moment);
  load(&Trace::start, by_start, own, share_of(trace, own, moment), 1);
  values += rows.row(0);
  Eigen::Index first = 1;
  for (std::size_t part = 0; part < problem.initial.size(); ++part) {
    const auto columns = rows.middleRows(first, trace.widths()[part]);
    values += columns.transpose() * problem.initial[part].best(columns * weights);
    first += columns.rows();
  }
  for (std::size_t p = 0; p < problem.phases.size() && problem.phases[p].from <= moment; ++p) {
    const double oldest = moment - problem.phases[p].from;
    const double youngest = std::max(0.0, moment - end_of(problem, p));
    for (std::size_t stride = trace.stride_at(youngest); knots[stride] < oldest; ++stride) {
      const double from = std::max(youngest, knots[stride]);
      const double to = std::min(oldest, knots[stride + 1]);
      const double share = trace.dense() ? share_of(trace, stride, from / 2 + to / 2) : 1;
      load(&Trace::gain, by_inputs, stride, share, to - from);
      add_input(problem.phases[p], [&] {
        Eigen::MatrixXd sizes(rows.rows(), rows.cols());
        for (Eigen::Index i = 0; const SafetyProblem::Margin& margin : margins) {
          sizes.col(i++) =
              (to - from) * ((1 - share) * trace.gain(margin.normal, stride).cwiseAbs() +
                             share * trace.gain(margin.normal, stride + 1).cwiseAbs());
        }
        return sizes;
      });
    }
    if (moment >= end_of(problem, p)) continue;
    rows.setZero(inputs + 1, values.size());
    for (Eigen::Index i = 0; const SafetyProblem::Margin& margin : margins)
      rows.col(i++).head(inputs) = margin.feedthrough;
    add_input(problem.phases[p], [&] { return Eigen::MatrixXd(rows.cwiseAbs()); });
  }
  return values;
}

}  // namespace dodona::reach::detail
