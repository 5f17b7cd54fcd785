#include "updater.hpp"

#include <algorithm>

#include <dodona/core/stopped.hpp>

namespace dodona::reach::detail {
namespace {

/// A new quantity that ranges over `side`, by a column of its own.
struct Column {
  std::size_t index;
  lp::Interval side;

  [[nodiscard]] lp::Form form() const { return {{side.radius()}, index, side.center()}; }
  [[nodiscard]] Expression expression() const {
    return {{{{Symbol::Kind::kink, index}, side.radius()}}, side.center()};
  }
  /// The column's value where the quantity is `value`.
  [[nodiscard]] lp::Form at(const lp::Form& value) const {
    return lp::Form{{}, 0, -side.center() / side.radius()}.add(1 / side.radius(), value);
  }
};

lp::Form scaled(double factor, const lp::Form& form, double constant = 0) {
  return lp::Form{{}, 0, constant}.add(factor, form);
}

}  // namespace

Image::Ref Updater::updated(Image::Ref image, ModeId mode, Step step) {
  for (const Update& update : model_.updates) {
    if (!update.due(step)) continue;
    const Site site{*image, mode, step, step};
    std::vector<Unrounded> values;
    const auto resolved = [&](const Expression& expression) {
      Unrounded sum{{}, Tracked::meant(expression.constant)};
      for (const auto& [symbol, factor] : expression.terms) {
        sum.add(Tracked::meant(factor), symbol.kind == Symbol::Kind::kink
                                            ? values[symbol.index]
                                            : Unrounded{{{symbol, {1}}}});
      }
      return sum.rounded();
    };
    for (const auto& [argument, gated] : update.kinks) {
      Stopped::throw_if(stop_);
      values.push_back(Unrounded::of(gated ? gate(resolved(argument), resolved(*gated), site)
                                           : relu(resolved(argument), site)));
    }
    std::vector<Assignment> reset = update.reset;
    for (Assignment& one : reset) {
      if (one.value.uses(Symbol::Kind::kink)) one.value = resolved(one.value);
    }
    image = whole(*image).reset(reset, step);
  }
  return image;
}

lp::Interval Updater::bounds(const lp::Form& form, lp::Condition given) {
  const double slack = form.rounding + error_model::proved_range * form.range().radius;
  return {-propagator_.greatest(-form, given) - slack, propagator_.greatest(form, given) + slack};
}

lp::Condition Updater::at_most_zero(const lp::Form& form) {
  return table_.at_most_zero(form, model_.epsilon, lp::Boundary::firm);
}

// The value is the chord's slope times the argument, plus a rest that is 0 at the kink.
Expression Updater::relu(const Expression& argument, const Site& site) {
  const lp::Form a = propagator_.form(argument, site);
  const auto [center, radius, rounding] = a.range();
  const double slack = rounding + error_model::proved_range * radius;
  if (center + radius <= slack) return {};
  if (center - radius >= -slack) return argument;
  // The side on which the box is nearer to 0 is the likelier to settle it.
  double high = center > 0 ? center + radius : propagator_.greatest(a);
  if (high <= slack) return {};
  const double low = -propagator_.greatest(-a);
  if (low >= -slack) return argument;
  if (center > 0) high = propagator_.greatest(a);
  if (high <= slack) return {};

  const double slope = high / (high - low);
  const Column rest{next_column_++,
                    {0, std::max(slope * (slack - low), (1 - slope) * (high + slack))}};
  const lp::Form value = rest.form().add(slope, a);
  const lp::Form excess = rest.form().add(slope - 1, a);
  table_.define({rest.index, a, rest.at(scaled(-slope, a)), rest.at(scaled(1 - slope, a))});
  propagator_.add_tie(table_.all({at_most_zero(-value), at_most_zero(-excess),
                                  table_.any({at_most_zero(value), at_most_zero(excess)})}));
  return rest.expression().add(slope, argument);
}

// A second column is 1 where the gate is open and 0 where it is shut. Each bound of either case is
// weighed by it, which gives their convex hull.
Expression Updater::gate(const Expression& argument, const Expression& gated, const Site& site) {
  const lp::Condition open = propagator_.at_most_zero(argument, site, lp::Boundary::firm);
  if (open.is_constant()) return open == lp::always ? gated : Expression{};
  const lp::Form a = propagator_.form(argument, site);
  const lp::Form d = propagator_.form(gated, site);
  const lp::Interval test = bounds(a, lp::always);
  const lp::Interval when_open = bounds(d, open);
  const lp::Interval when_shut = bounds(d, !open);
  const lp::Interval side{std::min(0.0, when_open.low), std::max(0.0, when_open.high)};
  if (side.radius() == 0) return {};

  const Column is_open{next_column_++, {0, 1}};
  const Column passed{next_column_++, side};
  const lp::Form share = is_open.form();
  const lp::Form other_share = scaled(-1, share, 1);
  const lp::Form held_back = scaled(1, d).add(-1, passed.form());
  const auto within = [&](const lp::Form& value, lp::Interval ends, const lp::Form& weight) {
    return table_.all({at_most_zero(scaled(1, value).add(-ends.high, weight)),
                       at_most_zero(scaled(-1, value).add(ends.low, weight))});
  };
  // A point that a solver has put on the boundary may be just past it.
  const lp::Form lenient = scaled(1, a, -lp::tolerance::decision * a.range().radius);
  table_.define({is_open.index, lenient, {{}, 0, 1}, {{}, 0, -1}});
  table_.define({passed.index, lenient, passed.at(d), passed.at({}), open});
  propagator_.add_tie(table_.all(
      {within(passed.form(), when_open, share), within(held_back, when_shut, other_share),
       at_most_zero(scaled(1, a).add(-test.high, other_share)),
       at_most_zero(scaled(-1, a).add(test.low, share)),
       table_.any({table_.all({open, at_most_zero(other_share), within(held_back, {}, {})}),
                   table_.all({!open, at_most_zero(share), within(passed.form(), {}, {})})})}));
  return passed.expression();
}

}  // namespace dodona::reach::detail
