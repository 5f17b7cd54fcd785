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
  for (std::size_t i = 0; i <= size; ++i) {
    DoubleDoubles unit(size + 1);
    unit[i] = DoubleDouble(1);
    columns_.push_back(step(unit));
    if (i == size) break;
    const auto at = static_cast<Eigen::Index>(i);
    const DoubleDouble low(start.low(at) / 2);
    const DoubleDouble high(start.high(at) / 2);
    center_.push_back(high + low);
    unit[i] = high + -low;
    if (!unit[i].is_zero()) (i < states_ ? of_start_ : of_input_).push_back(unit);
  }
  center_.emplace_back(1);
}

bool Enclosure::advance(Box& box) {
  // A step leaves only the states, so the generator of an input goes on as that of an older one.
  std::ranges::copy_n(step_(center_).begin(), static_cast<std::ptrdiff_t>(states_),
                      center_.begin());
  for (std::vector<DoubleDoubles>* generators : {&of_start_, &of_input_}) {
    for (DoubleDoubles& generator : *generators) {
      generator = step_(std::move(generator));
      generator.resize(states_);
    }
  }

  const Box before = box;
  for (std::size_t i = 0; i < states_; ++i) {
    for (const DoubleDoubles& generator : of_input_) pushed_[i] += at_most(generator[i]);
    double radius = pushed_[i] + center_[i].doubt();
    for (const DoubleDoubles& generator : of_start_) radius += at_most(generator[i]);
    radius += error_model::hull * (std::abs(center_[i].value()) + radius);
    if (!std::isfinite(radius)) return false;

    const lp::Interval stepped = row_over(i, before);
    const auto at = static_cast<Eigen::Index>(i);
    box.low(at) = std::max(center_[i].value() - radius, stepped.low);
    box.high(at) = std::min(center_[i].value() + radius, stepped.high);
  }
  return true;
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

}  // namespace dodona::reach::detail
