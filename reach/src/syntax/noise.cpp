#include "noise.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "../numbers/error_model.hpp"

namespace dodona::reach::detail {
namespace {

bool is_noise(Symbol symbol) {
  return symbol.kind == Symbol::Kind::noise;
}

lp::Interval around(std::initializer_list<double> values) {
  if (!std::ranges::all_of(values, [](double one) { return std::isfinite(one); }))
    throw Unbounded("an expression has no finite value for some of the parameters' values");
  return {std::min(values), std::max(values)};
}

/// Whether `side` has a point that is `offset` plus a multiple of `period`, or nearly so.
bool meets(lp::Interval side, double offset, double period) {
  const double give = error_model::many_roundings * (1 + std::max(-side.low, side.high));
  return std::floor((side.high + give - offset) / period) >=
         std::ceil((side.low - give - offset) / period);
}

lp::Interval image_of(std::string_view function, lp::Interval side) {
  using std::numbers::pi;
  const auto [low, high] = side;
  if (function == "sqrt") return around({std::sqrt(std::max(0.0, low)), std::sqrt(high)});
  if (function == "exp") return around({std::exp(low), std::exp(high)});
  if (function == "log") return around({std::log(low), std::log(high)});
  if (function == "abs") return {std::max({0.0, low, -high}), std::max(-low, high)};
  if (function == "tan")
    return around({std::tan(low), meets(side, pi / 2, pi) ? HUGE_VAL : std::tan(high)});
  const bool sine = function == "sin";
  const lp::Interval ends =
      sine ? around({std::sin(low), std::sin(high)}) : around({std::cos(low), std::cos(high)});
  const double top = sine ? pi / 2 : 0;
  return {meets(side, top + pi, 2 * pi) ? -1 : ends.low, meets(side, top, 2 * pi) ? 1 : ends.high};
}

}  // namespace

Expression Noise::fresh(double size, Expression bound) {
  bounds_.push_back(std::move(bound));
  return {{{{Symbol::Kind::noise, bounds_.size() - 1}, size}}};
}

Expression Noise::within(lp::Interval side) {
  if (side.low == side.high) return {{}, side.low};
  const double rounding = error_model::few_roundings * std::max(-side.low, side.high);
  Expression number = fresh(side.radius() + rounding, {{}, 1});
  number.constant = side.center();
  return number;
}

bool Noise::is_number(const Expression& expression) const {
  return std::ranges::all_of(expression.terms, [&](const auto& term) {
    return is_noise(term.first) && bounds_[term.first.index].terms.empty();
  });
}

lp::Interval Noise::range(const Expression& number) const {
  double radius = 0;
  for (const auto& [symbol, factor] : number.terms)
    radius += std::abs(factor * bounds_[symbol.index].constant);
  if (radius > 0) radius += error_model::few_roundings * (radius + std::abs(number.constant));
  return around({number.constant - radius, number.constant + radius});
}

Expression Noise::product(const Expression& number, const Expression& other) {
  const lp::Interval a = range(number);
  if (!is_number(other)) return other.times(a.center()).add(1, fresh(a.radius(), other));
  const lp::Interval b = range(other);
  return within(around({a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high}));
}

Expression Noise::reciprocal(const Expression& number) {
  return power(number, {{}, -1});
}

Expression Noise::power(const Expression& base, const Expression& exponent) {
  const auto [low, high] = range(base);
  const auto [least, most] = range(exponent);
  const bool whole = least == most && least == std::trunc(least);
  if (!whole && low < 0 && least != most) throw Unbounded("a negative number has no such power");
  // Between its ends, a power can only turn or grow without bound at 0.
  const double left = whole ? low : std::max(0.0, low);
  const double inner = std::clamp(0.0, std::min(left, high), high);
  return within(around({std::pow(left, least), std::pow(left, most), std::pow(high, least),
                        std::pow(high, most), std::pow(inner, least)}));
}

Expression Noise::call(std::string_view function, const Expression& number) {
  return within(image_of(function, range(number)));
}

std::optional<Expression> Noise::least(Expression expression) const {
  Expression number{{}, expression.constant};
  while (!expression.terms.empty() && is_noise(expression.terms.rbegin()->first))
    number.terms.insert(expression.terms.extract(std::prev(expression.terms.end())));
  if (!is_number(number)) return std::nullopt;
  expression.constant = range(number).low;
  return expression;
}

Uncertain without_noise(const Expression& expression, std::span<const Expression> bounds,
                        const Model& model) {
  Uncertain split{model.expand(expression), {}};
  auto& terms = split.known.terms;
  while (!terms.empty() && is_noise(terms.rbegin()->first)) {
    const auto term = terms.extract(std::prev(terms.end()));
    const auto [known, radius] = without_noise(bounds[term.key().index], bounds, model);
    for (const Expression* part : {&known, &radius}) {
      split.radius.constant += std::abs(term.mapped() * part->constant);
      for (const auto& [symbol, factor] : part->terms)
        split.radius.terms[symbol] += std::abs(term.mapped() * factor);
    }
  }
  return split;
}

}  // namespace dodona::reach::detail
