#include "box.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "../numbers/error_model.hpp"

namespace dodona::reach::detail {
namespace {

Eigen::Index position_in(const Box& box, Symbol symbol) {
  return static_cast<Eigen::Index>(symbol.index) +
         (symbol.kind == Symbol::Kind::input ? box.states : 0);
}

}  // namespace

lp::Interval Box::range(const Expression& expression) const {
  lp::Interval sum{expression.constant, expression.constant};
  double size = std::abs(expression.constant);
  for (const auto& [symbol, factor] : expression.terms) {
    const Eigen::Index i = position_in(*this, symbol);
    const lp::Interval term{factor * (factor > 0 ? low(i) : high(i)),
                            factor * (factor > 0 ? high(i) : low(i))};
    sum += term;
    size += std::max(-term.low, term.high);
  }
  const double outwards = error_model::hull * size + error_model::lost_to_underflow;
  return sum += {-outwards, outwards};
}

double distance_to(const Predicate& predicate, ModeId mode, const RangeOf& range, bool wanted) {
  using Kind = Predicate::Kind;
  constexpr double endless = std::numeric_limits<double>::infinity();
  if (predicate.kind == Kind::negation)
    return distance_to(predicate.parts[0], mode, range, !wanted);
  if (predicate.kind == Kind::in_mode)
    return (predicate.mode == mode) == wanted ? -endless : endless;
  if (predicate.is_constraint()) {
    const lp::Interval value = range(predicate.expression);
    if (predicate.kind == Kind::at_most_zero) return wanted ? value.low : -value.high;
    return wanted ? std::max(value.low, -value.high) : -endless;
  }
  const bool all = (predicate.kind == Kind::all) == wanted;
  double result = all ? -endless : endless;
  for (const Predicate& part : predicate.parts) {
    const double one = distance_to(part, mode, range, wanted);
    result = all ? std::max(result, one) : std::min(result, one);
  }
  return result;
}

bool Box::narrow(const Expression& expression, double sign) {
  const lp::Interval value = range(expression);
  const double room = sign > 0 ? -value.low : value.high;
  if (room < 0) return false;
  for (const auto& [symbol, factor] : expression.terms) {
    const Eigen::Index i = position_in(*this, symbol);
    if (sign * factor > 0) high(i) = std::min(high(i), low(i) + room / std::abs(factor));
    if (sign * factor < 0) low(i) = std::max(low(i), high(i) - room / std::abs(factor));
  }
  return true;
}

bool Box::narrow(const Predicate& predicate, ModeId mode, bool wanted) {
  using Kind = Predicate::Kind;
  if (predicate.kind == Kind::negation) return narrow(predicate.parts[0], mode, !wanted);
  if (predicate.kind == Kind::in_mode) return (predicate.mode == mode) == wanted;
  if (predicate.kind == Kind::at_most_zero) return narrow(predicate.expression, wanted ? 1 : -1);
  if (predicate.kind == Kind::equals_zero)
    return !wanted || (narrow(predicate.expression, 1) && narrow(predicate.expression, -1));
  if ((predicate.kind == Kind::all) == wanted) {
    return std::ranges::all_of(predicate.parts,
                               [&](const Predicate& part) { return narrow(part, mode, wanted); });
  }
  std::optional<Box> hull;
  for (const Predicate& part : predicate.parts) {
    Box piece = *this;
    if (!piece.narrow(part, mode, wanted)) continue;
    if (hull) piece.join(*hull);
    hull = std::move(piece);
  }
  if (hull) *this = std::move(*hull);
  return hull.has_value();
}

void Box::assign(const std::vector<Assignment>& assignments) {
  if (assignments.empty()) return;
  const Box before = *this;
  for (const auto& [state, value] : assignments) {
    const lp::Interval side = before.range(value);
    low(static_cast<Eigen::Index>(state)) = side.low;
    high(static_cast<Eigen::Index>(state)) = side.high;
    if (value.uses(Symbol::Kind::input)) shape = nullptr;
  }
  if (shape) shape = std::make_shared<const Zonotope>(shape->assigned(assignments));
}

bool Box::project(const Expression& face) {
  double length = 0;
  double size = std::abs(face.constant);
  for (const auto& [symbol, factor] : face.terms) {
    length += factor * factor;
    size += std::abs(factor) * magnitude()(position_in(*this, symbol));
  }
  std::vector<Assignment> projection;
  for (const auto& [symbol, factor] : face.terms) {
    Expression& moved = projection.emplace_back(Assignment{symbol.index, face}).value;
    for (auto& term : moved.terms) term.second *= -factor / length;
    moved.constant *= -factor / length;
    moved.terms[symbol] += 1;
  }
  assign(projection);
  // The projection's own coefficients are rounded, and may have cancelled.
  Eigen::ArrayXd outwards = Eigen::ArrayXd::Zero(low.size());
  for (const auto& [symbol, factor] : face.terms)
    outwards(position_in(*this, symbol)) = error_model::hull * size * std::abs(factor) / length;
  low -= outwards;
  high += outwards;
  if (shape) {
    shape = std::make_shared<const Zonotope>(
        Zonotope{shape->center, shape->generators, shape->slack + outwards.head(states).matrix()});
  }
  return narrow(face, 1) && narrow(face, -1);
}

}  // namespace dodona::reach::detail
