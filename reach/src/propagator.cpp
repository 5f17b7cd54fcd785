#include "propagator.hpp"

#include <cmath>

#include <fmt/core.h>

namespace dodona::reach::detail {

lp::Condition Propagator::add_to_domain(lp::Condition cuts) {
  table_.flatten(cuts, domain_);
  return cuts;
}

lp::Condition Propagator::initial_cuts() {
  return add_to_domain(basis_.initial().inside(table_, model_.initial));
}

lp::Condition Propagator::input_cuts(Step step) {
  if (step >= basis_.input_rows() || (step > 0 && basis_.constant_input())) return lp::always;
  return add_to_domain(basis_.input().inside(table_, model_.input_set, basis_.input_column(step)));
}

lp::Condition Propagator::at_most_zero(const Expression& expression, const Site& site,
                                       lp::Boundary boundary) {
  const lp::Range range = site.image.range(expression, site.input_step);
  if (!std::isfinite(range.center) || !std::isfinite(range.radius + range.rounding)) {
    throw InputError(
        model_.origin,
        fmt::format("the dynamics overflow at step {}; check A and dt, or use fewer steps",
                    std::size_t{site.step}));
  }
  if (range.too_close_to_call()) ++borderline_;
  if (const auto decided = range.at_most_zero()) return lp::Condition::constant(*decided);
  const lp::Form form = site.image.form(expression, site.input_step);
  const double gap = domain_.empty() ? model_.epsilon : judge_.gap(domain_, form, model_.epsilon);
  return table_.at_most_zero(form, gap, boundary);
}

lp::Condition Propagator::propagate(const Predicate& predicate, const Site& site,
                                    lp::Boundary boundary) {
  using Kind = Predicate::Kind;
  switch (predicate.kind) {
    case Kind::in_mode:
      return lp::Condition::constant(predicate.mode == site.mode);
    case Kind::negation:
      return !propagate(predicate.parts.at(0), site, boundary);
    case Kind::at_most_zero:
      return at_most_zero(predicate.expression, site, boundary);
    case Kind::equals_zero:
      return table_.all({at_most_zero(predicate.expression, site, lp::Boundary::firm),
                         at_most_zero(predicate.expression.times(-1), site, lp::Boundary::firm)});
    case Kind::all:
    case Kind::any:
      break;
  }
  const lp::Condition deciding = lp::Condition::constant(predicate.kind == Kind::any);
  std::vector<lp::Condition> parts;
  for (const Predicate& part : predicate.parts) {
    if (parts.emplace_back(propagate(part, site, boundary)) == deciding) return deciding;
  }
  return predicate.kind == Kind::all ? table_.all(std::move(parts)) : table_.any(std::move(parts));
}

}  // namespace dodona::reach::detail
