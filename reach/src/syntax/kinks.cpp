#include "kinks.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include <fmt/format.h>

#include <dodona/reach/limits.hpp>

#include "../numbers/folding.hpp"
#include "noise.hpp"

namespace dodona::reach::detail {
namespace {

Expression minus(Expression a, const Expression& b) {
  return a.add(-1, b);
}

}  // namespace

bool Kinks::is_built_in(const std::string& function) {
  return std::ranges::count(std::array{"min", "max", "abs", "relu", "sat", "deadzone", "if"},
                            function) > 0;
}

std::vector<Expression> Kinks::call(const std::string& function,
                                    std::vector<Expression> arguments) {
  const auto expect = [&](std::size_t count) {
    if (arguments.size() == count) return;
    throw InputError(fmt::format("{} takes {} value{}, but has {} here", function, count,
                                 count == 1 ? "" : "s", arguments.size()));
  };
  if (const auto network = networks_.find(function); network != networks_.end()) {
    expect(static_cast<std::size_t>(network->second.front().weights.cols()));
    return run(network->second, std::move(arguments));
  }
  if (function == "min" || function == "max") {
    expect(std::max<std::size_t>(arguments.size(), 2));
    const auto pick = std::bind_front(function == "min" ? &Kinks::lesser : &Kinks::greater, this);
    return {std::accumulate(arguments.begin() + 1, arguments.end(), arguments[0], pick)};
  }
  expect(function == "abs" || function == "relu" ? 1 : 3);
  const Expression& value = arguments[0];
  if (function == "relu") return {relu(value)};
  if (function == "abs") return {minus(relu(value).times(2), value)};
  const Expression held = saturated(value, arguments[1], arguments[2]);
  return {function == "sat" ? held : minus(value, held)};
}

Expression Kinks::choose(const Predicate& condition, const Expression& then,
                         const Expression& otherwise) {
  return gate(condition, minus(then, otherwise)).add(1, otherwise);
}

std::optional<lp::Interval> Kinks::limits_of(const Expression& value) const {
  for (const auto& [held, limits] : saturations_) {
    if (held == value) return limits;
  }
  return std::nullopt;
}

Expression Kinks::add(Kink kink) {
  const auto known = std::ranges::find_if(kinks_, [&](const Kink& other) {
    return other.argument == kink.argument && other.gated == kink.gated;
  });
  const auto position = static_cast<std::size_t>(known - kinks_.begin());
  if (position == limit::kinks)
    throw InputError(fmt::format("the kinks and neurons pass the limit of {}", limit::kinks));
  if (known == kinks_.end()) kinks_.push_back(std::move(kink));
  return Expression::of({Symbol::Kind::kink, position});
}

Expression Kinks::relu(const Expression& argument) {
  if (argument.terms.empty()) return {{}, std::max(argument.constant, 0.0)};
  if (noise_ == nullptr || !noise_->is_number(argument)) return add({argument});
  const auto [low, high] = noise_->range(argument);
  return noise_->within({std::max(low, 0.0), std::max(high, 0.0)});
}

Expression Kinks::greater(const Expression& a, const Expression& b) {
  return relu(minus(a, b)).add(1, b);
}

Expression Kinks::lesser(const Expression& a, const Expression& b) {
  return minus(b, relu(minus(b, a)));
}

Expression Kinks::saturated(const Expression& value, const Expression& low,
                            const Expression& high) {
  const bool fixed = low.terms.empty() && high.terms.empty();
  if (fixed && low.constant > high.constant) {
    throw InputError(
        fmt::format("the lower limit {} is above the upper one, {}", low.constant, high.constant));
  }
  Expression held = lesser(greater(value, low), high);
  if (fixed) saturations_.emplace_back(held, lp::Interval{low.constant, high.constant});
  return held;
}

Expression Kinks::gate(const Predicate& condition, const Expression& value) {
  using Kind = Predicate::Kind;
  const Expression& test = condition.expression;
  if (value == Expression{}) return value;
  switch (condition.kind) {
    case Kind::in_mode:
      throw InputError("the mode cannot be tested here");
    case Kind::at_most_zero:
      return !test.terms.empty() ? add({test, value}) : test.constant <= 0 ? value : Expression{};
    case Kind::equals_zero:
      return gate(Predicate::at_most_zero(test),
                  gate(Predicate::at_most_zero(test.times(-1)), value));
    case Kind::negation:
      return minus(value, gate(condition.parts[0], value));
    default:
      break;
  }
  Expression left = value;
  for (const Predicate& part : condition.parts)
    left = gate(condition.kind == Kind::all ? part : !part, left);
  return condition.kind == Kind::all ? left : minus(value, left);
}

std::vector<Expression> Kinks::run(const std::vector<Layer>& layers,
                                   std::vector<Expression> values) {
  for (const Layer& layer : layers) {
    std::vector<Unrounded> given;
    given.reserve(values.size());
    for (const Expression& value : values) given.push_back(Unrounded::of(value));
    values.clear();
    for (Eigen::Index row = 0; row < layer.weights.rows(); ++row) {
      Unrounded sum{{}, Tracked::meant(layer.bias(row))};
      for (Sparse::InnerIterator entry(layer.weights, row); entry; ++entry)
        sum.add(Tracked::meant(entry.value()), given[static_cast<std::size_t>(entry.col())]);
      values.push_back(&layer == &layers.back() ? sum.rounded() : relu(sum.rounded()));
    }
  }
  return values;
}

}  // namespace dodona::reach::detail
