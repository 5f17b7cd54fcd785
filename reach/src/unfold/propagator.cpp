#include "propagator.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include <fmt/format.h>

#include <dodona/text/scan.hpp>

#include "../numbers/folding.hpp"

namespace dodona::reach::detail {
namespace {

using error_model::tie;

/// Whether the error can change no answer: the row is decided, or as exact as the LPs need.
bool harmless(const lp::Range& range) {
  return std::abs(range.center) - range.radius > range.rounding ||
         range.rounding <= lp::tolerance::decision * range.radius;
}

/// What is left of a gap without epsilon. It is wide enough to outweigh the error of the other rows
/// in a ray, and it narrows with the threshold, which may be tiny beside a range that is cut later.
double least_gap(const lp::Range& range, const Expression& expression) {
  constexpr double rows_outweighed = 32;
  const double blur = std::min(range.rounding / range.radius, lp::tolerance::decision);
  return std::max(
      {lp::tolerance::resolution, rows_outweighed * blur,
       lp::tolerance::same_row * std::min(1.0, std::abs(expression.constant) / range.radius)});
}

double largest_number(const Model& model) {
  double largest = 0;
  for (const lp::Polytope* set : {&model.initial, &model.input_set}) {
    for (const lp::Interval side : set->box) largest = std::max({largest, -side.low, side.high});
  }
  for (const Mode& mode : model.modes)
    largest = std::max(largest, mode.dynamics.c.lpNorm<Eigen::Infinity>());
  return largest;
}

/// Whether `number` may stand for a fraction that has no end, as 0.333333333333 does.
bool looks_rounded(double number) {
  return number != std::trunc(number) &&
         text::parse_number(fmt::format("{:.{}g}", number, error_model::tie_digits - 1)) != number;
}

bool has_rounded_clock(const Model& model) {
  return looks_rounded(model.dt.value_or(1)) ||
         std::ranges::any_of(model.modes, [](const Mode& mode) {
           return std::ranges::any_of(mode.dynamics.c, looks_rounded);
         });
}

/// The least that a constant term adds to `expression` in a step; infinite if none adds anything.
double least_tick(const Model& model, const Expression& expression) {
  double least = HUGE_VAL;
  for (const auto& [symbol, factor] : expression.terms) {
    for (std::size_t i = 0; symbol.kind == Symbol::Kind::state && i < model.modes.size(); ++i) {
      const double rate = model.modes[i].dynamics.c(static_cast<Eigen::Index>(symbol.index));
      if (rate != 0) least = std::min(least, std::abs(factor * rate) * model.dt.value_or(1));
    }
  }
  return least;
}

/// An output's constant may cancel most digits of a threshold that is unsure in its last.
std::map<double, double> unsure_thresholds(const Model& model) {
  std::map<double, double> found;
  const auto look_at = [&](const Predicate& predicate) {
    for (const Predicate* leaf : predicate.leaves()) {
      if (!leaf->expression.uses(Symbol::Kind::output)) continue;
      const Tracked threshold = Unrounded::of(leaf->expression, [&](Symbol symbol) {
                                  return model.expand(Expression::of(symbol));
                                }).constant;
      if (threshold.uncertainty() <= error_model::computed_number * std::abs(threshold.value))
        continue;
      double& unsure = found[std::abs(threshold.value)];
      unsure = std::max(unsure, threshold.uncertainty());
    }
  };
  for (const Proposition& proposition : model.propositions) look_at(proposition.predicate);
  for (const Transition& transition : model.transitions) look_at(transition.guard);
  for (const Mode& mode : model.modes) look_at(mode.invariant);
  for (const Start& start : model.starts) look_at(start.condition);
  return found;
}

}  // namespace

Propagator::Propagator(const Model& model, const Basis& basis, Judge& judge)
    : model_(model),
      judge_(judge),
      table_(*judge.table()),
      ranges_(model, basis, judge),
      domain_(model, basis, table_),
      observed_(domain_),
      scale_(largest_number(model)),
      has_rounded_clock_(has_rounded_clock(model)),
      unsure_thresholds_(unsure_thresholds(model)) {
  domain_.before_column(basis.input_column(Step{}) + 1);
}

bool Propagator::possible(std::span<const lp::Condition> conditions) {
  if (domain().empty()) return judge_.possible(conditions);
  std::vector<lp::Condition> all = domain();
  all.insert(all.end(), conditions.begin(), conditions.end());
  std::sort(all.begin(), all.end());
  return judge_.possible(all);
}

lp::Range Propagator::settled_range(const Expression& expression, const Site& site,
                                    lp::Boundary boundary) {
  lp::Range range = site.image.range(expression, site.input_step);
  while (!harmless(range) && site.image.sharpen(expression))
    range = site.image.range(expression, site.input_step);
  if (!std::isfinite(range.center) || !std::isfinite(range.radius + range.rounding)) {
    throw InputError(
        model_.origin,
        fmt::format("the dynamics overflow at step {}; check A and dt, or use fewer steps",
                    std::size_t{site.step}));
  }
  const auto describe = [&] {
    return fmt::format("at step {}, {}", std::size_t{site.step},
                       model_.print(Predicate::at_most_zero(expression)));
  };
  const double threshold = std::abs(expression.constant);
  if (const auto unsure = unsure_thresholds_.find(threshold); unsure != unsure_thresholds_.end())
    range.rounding += unsure->second;
  // A threshold of 0 has no size of its own, so the model's numbers stand in for it.
  double size = threshold;
  if (size == 0) {
    for (const auto& term : expression.terms) size += std::abs(term.second) * scale_;
  }
  const bool underflowed =
      range.rounding > 0 && threshold == 0 &&
      std::abs(range.center) + range.radius + range.rounding < error_model::whole_from;
  const auto is_tiny = [&](double distance) {
    return distance <= tie * size &&
           distance <= error_model::share_of_a_tick * least_tick(model_, expression);
  };
  if (underflowed || (!harmless(range) && !is_tiny(range.rounding))) {
    if (borderline_++ == 0) {
      doubt_ = describe() + " cannot be settled: " +
               (underflowed ? "its value is too small for a double"
                            : fmt::format("the dynamics magnify rounding, or the last digits of "
                                          "the model's numbers, to about {:.1g}",
                                          range.rounding));
    }
    range.rounding = 0;
  } else if (const double miss = std::abs(range.center); range.radius <= range.rounding &&
                                                         miss > range.radius + range.rounding &&
                                                         threshold > 0 && is_tiny(miss)) {
    // A clock must still meet its guard where its numbers stand for fractions such as 1/3.
    const bool meets = boundary == lp::Boundary::firm && miss != std::trunc(miss) &&
                       (has_rounded_clock_ || looks_rounded(threshold));
    if (meets) range.rounding += tie * threshold;
    if (near_miss_.empty()) {
      near_miss_ =
          fmt::format("{} is {:.1g} from its threshold, {}", describe(), miss,
                      meets ? "which counts as on it, since the model's numbers look rounded"
                            : "and so not on it");
    }
  }
  // The centre and the radius are doubles again.
  range.rounding += error_model::few_roundings * range.radius;
  return range;
}

lp::Form Propagator::form(const Expression& expression, const Site& site) {
  const double rounding = settled_range(expression, site, lp::Boundary::open_to_doubt).rounding;
  lp::Form found = site.image.form(expression, site.input_step);
  found.rounding = rounding;
  return found;
}

double Propagator::greatest(const lp::Form& form, lp::Condition given) {
  domain_.before_column(form.first + form.coefficients.size());
  std::vector<lp::Condition> rows = domain();
  rows.push_back(given);
  std::erase_if(rows, [&](lp::Condition one) { return !table_.is_literal(one); });
  const lp::Range range = form.range();
  if (rows.empty() || range.radius == 0) return range.center + range.radius;
  return lp::upper_bound(table_, rows, form, judge_.multipliers(table_, rows, form));
}

void Propagator::add_tie(lp::Condition condition) {
  domain_.before_column(table_.dimension());
  domain_.add(condition);
  observed_.add(ties_.emplace_back(condition));
}

lp::Range Propagator::narrowed(const lp::Range& range, const Expression& expression,
                               const Site& site) {
  if (ties_.empty()) {
    const lp::Interval spread = site.image.spread(expression, site.input_step, ranges_);
    return {range.center + spread.center(), spread.radius(), range.rounding};
  }
  const lp::Form whole = site.image.form(expression, site.input_step);
  const double rounding = range.rounding + error_model::proved_range * range.radius;
  const double low = -greatest(-whole);
  const lp::Interval ends{low, low > rounding ? range.center + range.radius : greatest(whole)};
  return {ends.center(), std::max(0.0, ends.radius()), rounding};
}

lp::Condition Propagator::at_most_zero(const Expression& expression, const Site& site,
                                       lp::Boundary boundary) {
  const lp::Range range = settled_range(expression, site, boundary);
  if (const auto decided = range.at_most_zero()) return lp::Condition::constant(*decided);
  double gap = model_.epsilon;
  if (!ranges_.only_boxes() || !ties_.empty()) {
    const lp::Range narrow = narrowed(range, expression, site);
    if (const auto decided = narrow.at_most_zero()) return lp::Condition::constant(*decided);
    gap = lp::negation_gap(gap, range.radius, narrow.radius);
  }
  if (table_.gapless()) gap = least_gap(range, expression);
  lp::Form form = site.image.form(expression, site.input_step);
  form.rounding = range.rounding;
  const lp::Condition row = table_.at_most_zero(form, gap, boundary);
  domain_.before_column(table_.dimension());
  has_gaps_ = true;
  return row;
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
    const lp::Condition one = propagate(part, site, boundary);
    if (one == deciding) return deciding;
    if (one != !deciding) parts.push_back(one);
  }
  return predicate.kind == Kind::all ? table_.all(std::move(parts)) : table_.any(std::move(parts));
}

}  // namespace dodona::reach::detail
