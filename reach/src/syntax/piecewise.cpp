#include "piecewise.hpp"

#include <algorithm>
#include <cmath>

#include "noise.hpp"

namespace dodona::reach::detail {

namespace {

/// Stands for anything within `share` of the magnitude of `quantity`, which is that of some part.
Expression noise_around(const Piecewise& quantity, double share, Noise& noise) {
  if (quantity.parts.empty())
    return noise.product(noise.within({-share, share}), quantity.linear.rounded());
  Expression sum;
  for (const Piecewise& part : quantity.parts) sum.add(1, noise_around(part, share, noise));
  return sum;
}

}  // namespace

std::size_t Piecewise::pieces() const {
  std::size_t count = parts.empty() ? 1 : 0;
  for (const Piecewise& part : parts) count += part.pieces();
  return count;
}

bool Piecewise::finite() const {
  return std::isfinite(linear.constant.value) && std::ranges::all_of(parts, &Piecewise::finite) &&
         std::ranges::all_of(linear.terms,
                             [](const auto& term) { return std::isfinite(term.second.value); });
}

Piecewise& Piecewise::add(Tracked factor, const Piecewise& other) {
  if (!parts.empty()) {
    for (Piecewise& part : parts) part.add(factor, other);
  } else if (other.parts.empty()) {
    linear.add(factor, other.linear);
  } else {
    Piecewise sum{{}, {}, other.greatest == (factor.value > 0)};
    for (const Piecewise& part : other.parts) sum.parts.emplace_back(*this).add(factor, part);
    *this = std::move(sum);
  }
  return *this;
}

Piecewise Piecewise::times(const Expression& number, Noise& noise) const {
  if (is_constant()) return of(number).times(linear.constant);
  if (parts.empty()) return of(noise.product(number, linear.rounded()));
  const lp::Interval factor = noise.range(number);
  if (factor.low < 0 && factor.high > 0)
    return times({factor.center()}).add({1}, of(noise_around(*this, factor.radius(), noise)));
  Piecewise product{{}, {}, greatest == (factor.high > 0)};
  for (const Piecewise& part : parts) product.parts.push_back(part.times(number, noise));
  return product;
}

Predicate Piecewise::compared(std::string_view relation) const {
  using Kind = Predicate::Kind;
  if (relation == "!=") return !compared("==");
  const bool below = relation.starts_with('<');
  if (!below && !relation.starts_with('>')) {
    return parts.empty() ? Predicate{Kind::equals_zero, {}, linear.rounded()}
                         : Predicate{Kind::all, {compared("<="), compared(">=")}};
  }
  if (parts.empty()) {
    const bool closed = relation.ends_with('=');
    const Predicate plain =
        Predicate::at_most_zero(linear.rounded().times(below == closed ? 1 : -1));
    return closed ? plain : !plain;
  }
  Predicate joined{below == greatest ? Kind::all : Kind::any};
  for (const Piecewise& part : parts) joined.parts.push_back(part.compared(relation));
  return joined;
}

}  // namespace dodona::reach::detail
