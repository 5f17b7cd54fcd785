#include "enclosure.hpp"

#include <algorithm>
#include <cmath>

namespace dodona::reach::detail {
namespace {

/// The most that a number's magnitude can be.
double at_most(const DoubleDouble& number) {
  return std::abs(number.value()) + number.doubt();
}

}  // namespace

Enclosure::Enclosure(const Stepper& step, const Box& start)
    : step_(step), states_(static_cast<std::size_t>(start.states)), pushed_(states_) {
  const auto size = static_cast<std::size_t>(start.low.size());
  Body body;
  for (std::size_t i = 0; i <= size; ++i) {
    DoubleDoubles unit(size + 1);
    unit[i] = DoubleDouble(1);
    columns_.push_back(step(unit));
    if (i == size) break;
    const auto at = static_cast<Eigen::Index>(i);
    const DoubleDouble low(start.low(at) / 2);
    const DoubleDouble high(start.high(at) / 2);
    body.center.push_back(high + low);
    unit[i] = high + -low;
    if (!unit[i].is_zero()) (i < states_ ? body.generators : of_input_).push_back(unit);
  }
  body.center.emplace_back(1);
  body.kept = body.generators.size();
  bodies_.push_back(body);
  if (!start.shape) return;

  const auto set_states = [](DoubleDoubles& stacked, const Eigen::VectorXd& states) {
    std::ranges::transform(states, stacked.begin(), [](double one) { return DoubleDouble(one); });
  };
  set_states(body.center, start.shape->center);
  Eigen::MatrixXd all(start.states, start.shape->generators.cols() + start.states);
  all << start.shape->generators, Eigen::MatrixXd(start.shape->slack.asDiagonal());
  body.generators.clear();
  for (const auto& column : all.colwise())
    set_states(body.generators.emplace_back(size + 1), column);
  body.kept = body.generators.size() - states_;
  bodies_.push_back(std::move(body));
}

// A step leaves only the states, so the generator of an input goes on as that of an older one.
void Enclosure::move(std::vector<DoubleDoubles>& generators) const {
  for (DoubleDoubles& generator : generators) {
    generator = step_(std::move(generator));
    generator.resize(states_);
  }
}

double Enclosure::radius(const Body& body, std::size_t state, std::size_t first) const {
  double left_out = std::abs(body.center[state].value());
  double sum = pushed_[state] + body.center[state].doubt();
  for (std::size_t i = 0; i < body.generators.size(); ++i) {
    const DoubleDouble& entry = body.generators[i][state];
    sum += entry.doubt();
    (i < first ? left_out : sum) += std::abs(entry.value());
  }
  return sum + error_model::hull * (left_out + sum);
}

bool Enclosure::advance(Box& box) {
  move(of_input_);
  for (Body& body : bodies_) {
    std::ranges::copy_n(step_(body.center).begin(), static_cast<std::ptrdiff_t>(states_),
                        body.center.begin());
    move(body.generators);
  }
  const Box before = box;
  for (std::size_t i = 0; i < states_; ++i) {
    for (const DoubleDoubles& generator : of_input_) pushed_[i] += at_most(generator[i]);
    lp::Interval side = row_over(i, before);
    for (const Body& body : bodies_) {
      const double reach = radius(body, i, 0);
      if (!std::isfinite(reach)) return false;
      side = {std::max(side.low, body.center[i].value() - reach),
              std::min(side.high, body.center[i].value() + reach)};
    }
    box.low(static_cast<Eigen::Index>(i)) = side.low;
    box.high(static_cast<Eigen::Index>(i)) = side.high;
  }
  return true;
}

Zonotope Enclosure::shape() const {
  const Body& body = bodies_.back();
  Zonotope now{Eigen::VectorXd(states_), Eigen::MatrixXd(states_, body.kept),
               Eigen::VectorXd(states_)};
  for (std::size_t i = 0; i < states_; ++i) {
    const auto at = static_cast<Eigen::Index>(i);
    now.center(at) = body.center[i].value();
    now.slack(at) = radius(body, i, body.kept);
    for (std::size_t j = 0; j < body.kept; ++j)
      now.generators(at, static_cast<Eigen::Index>(j)) = body.generators[j][i].value();
  }
  return now;
}

/// Interval arithmetic, in which each result moves out by more than its last digit.
lp::Interval Enclosure::row_over(std::size_t row, const Box& box) const {
  const auto outwards = [](double low, double high) {
    return lp::Interval{
        low - error_model::few_roundings * std::abs(low) - error_model::lost_to_underflow,
        high + error_model::few_roundings * std::abs(high) + error_model::lost_to_underflow};
  };
  lp::Interval sum;
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    const DoubleDouble& entry = columns_[j][row];
    if (entry.is_zero()) continue;
    const auto at = static_cast<Eigen::Index>(j);
    const lp::Interval side =
        at < box.low.size() ? lp::Interval{box.low(at), box.high(at)} : lp::Interval{1, 1};
    const auto [low, high] = std::minmax({entry.value() * side.low, entry.value() * side.high});
    const double unsure = entry.doubt() * std::max(-side.low, side.high);
    const lp::Interval term = outwards(low - unsure, high + unsure);
    sum = outwards(sum.low + term.low, sum.high + term.high);
  }
  return sum;
}

StepMatrix step_matrix_of(const Stepper& forward, const Dynamics& dynamics) {
  const auto states = static_cast<std::size_t>(dynamics.a.rows());
  const std::size_t width = states + static_cast<std::size_t>(dynamics.b.cols()) + 1;
  StepMatrix matrix{Eigen::MatrixXd(states, width), Eigen::MatrixXd(states, width)};
  for (Eigen::Index column = 0; column < matrix.entries.cols(); ++column) {
    DoubleDoubles image(width);
    image[static_cast<std::size_t>(column)] = DoubleDouble(1);
    image = forward(std::move(image));
    image.resize(states);
    std::ranges::transform(image, matrix.entries.col(column).begin(), &DoubleDouble::value);
    std::ranges::transform(image, matrix.errors.col(column).begin(), &DoubleDouble::doubt);
  }
  return matrix;
}

}  // namespace dodona::reach::detail
