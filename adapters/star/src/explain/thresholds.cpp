#include "thresholds.hpp"

#include <algorithm>

#include <dodona/dd/cubes.hpp>
#include <dodona/dd/words.hpp>
#include <dodona/reach/detail/invariant.hpp>
#include <dodona/reach/detail/resampling.hpp>

#include "../verdict/decision.hpp"

namespace dodona::star {
namespace {

constexpr double greatest_scale = 1024;   ///< Beyond it, a source is taken to be harmless.
constexpr double precision = 1.0 / 8192;  ///< Of a bisection: four digits.

using Question = std::function<std::optional<bool>(double)>;

/// Narrows the range in which the answer turns to yes, to `precision` of `unit` or of its ends.
lp::Interval bisect(lp::Interval range, double unit, const Question& ask) {
  while (range.high - range.low > precision * std::max({unit, -range.low, range.high})) {
    const std::optional<bool> answer = ask(range.center());
    if (!answer) break;
    (*answer ? range.high : range.low) = range.center();
  }
  return range;
}

/// With each constraint moved by `slack`, so that `predicate` holds more easily.
reach::Predicate loosened(reach::Predicate predicate, double slack) {
  using Kind = reach::Predicate::Kind;
  if (predicate.kind == Kind::equals_zero) {
    predicate = {Kind::all,
                 {reach::Predicate::at_most_zero(predicate.expression),
                  reach::Predicate::at_most_zero(predicate.expression.times(-1))}};
  }
  if (predicate.kind == Kind::at_most_zero) predicate.expression.constant -= slack;
  for (reach::Predicate& part : predicate.parts)
    part = loosened(part, predicate.kind == Kind::negation ? -slack : slack);
  return predicate;
}

/// Where a proposition counts for the formula it gets `count` added to its position.
void part_by_polarity(reach::Formula& formula, bool wanted, std::size_t count) {
  if (formula.kind == reach::Formula::Kind::proposition && wanted) formula.proposition += count;
  for (reach::Formula& part : formula.parts)
    part_by_polarity(part, wanted != (formula.kind == reach::Formula::Kind::negation), count);
}

/// With every constraint moved by `slack` towards a violation.
reach::Model against_the_formula(reach::Model model, double slack) {
  const std::size_t count = model.propositions.size();
  model.propositions.resize(2 * count);
  for (std::size_t p = 0; p < count; ++p) {
    const reach::Predicate own = model.propositions[p].predicate;
    model.propositions[p] = {"against " + std::to_string(p), loosened(own, slack)};
    model.propositions[count + p] = {"for " + std::to_string(p), loosened(own, -slack)};
  }
  part_by_polarity(model.specification.formula, true, count);
  return model;
}

std::vector<reach::Uncertainty> plain_sources(const Explanation& explanation) {
  std::vector<reach::Uncertainty> sources;
  for (const Explanation::Source& source : explanation.sources) sources.push_back(source.what);
  return sources;
}

}  // namespace

std::optional<bool> detail::can_violate(reach::Model model, const std::stop_token& stop) {
  constexpr std::uint64_t most_operations = 10'000'000'000;  // About two seconds.
  try {
    if (reach::detail::clauses_of(model.specification.formula)) {
      Budget budget({.stop = stop, .operations = most_operations});
      if (reach::detail::first_violation(model, budget)) return true;
      return budget.must_stop() ? std::nullopt : std::optional(false);
    }
    const reach::Step last{model.steps};
    const auto shared = std::make_shared<const reach::Model>(std::move(model));
    const Verdict verdict =
        decide_steps(over_steps(unfold(shared, {}, {.stop = stop, .horizon = last})), stop).verdict;
    return verdict == Verdict::unknown ? std::nullopt : std::optional(verdict == Verdict::violated);
  } catch (const InputError&) {
    return std::nullopt;  // At this scale the sets are empty, or the numbers overflow.
  }
}

Scale detail::least_scale(const reach::Model& model, std::span<const reach::Uncertainty> sources,
                          const std::vector<bool>& chosen, const std::stop_token& stop) {
  const Question ask = [&](double scale) {
    std::vector<double> factors(sources.size());
    std::ranges::transform(chosen, factors.begin(),
                           [&](bool is_chosen) { return is_chosen ? scale : 1; });
    return can_violate(reach::scaled(model, sources, factors), stop);
  };
  lp::Interval range;
  for (std::optional<bool> answer = ask(0); answer != true; answer = ask(range.high)) {
    if (!answer || range.high >= greatest_scale) return {answer ? range.high : range.low};
    range = {range.high, std::max(2 * range.high, 1.0)};
  }
  range = bisect(range, 1, ask);
  return {range.low, range.high};
}

// The sets that are still open are a diagram. Its first word has no subset left in it, so if that
// violates it is a cause. If not, it grows as far as it stays harmless, and all below that go.
bool detail::find_causes(Explanation& explanation, const std::stop_token& stop) {
  constexpr std::size_t most_questions = 1000;
  const std::vector<reach::Uncertainty> sources = plain_sources(explanation);
  std::size_t asked = 0;
  const auto violates = [&](const dd::Word& set) {
    std::vector<double> factors;
    for (dd::Variable source; source < set.size(); ++source) factors.push_back(set[source] ? 1 : 0);
    const auto answer =
        ++asked > most_questions
            ? std::nullopt
            : can_violate(reach::scaled(*explanation.result.model, sources, factors), stop);
    if (!answer) throw Stopped{};
    return *answer;
  };
  dd::Diagram open = dd::Diagram::all(dd::DefaultOrder{}(sources.size()));
  try {
    while (!open.empty()) {
      dd::Word set = *dd::words(open).begin();
      const bool is_cause = violates(set);
      if (is_cause) explanation.causes.emplace_back();
      dd::Cube settled(sources.size());
      for (dd::Variable source; source < set.size(); ++source) {
        if (is_cause && set[source]) explanation.causes.back().push_back(source);
        if (!is_cause && !set[source]) {
          set.set(source, true);
          set.set(source, !violates(set));
        }
        if (set[source] == is_cause) settled.fix(source, is_cause);
      }
      open = dd::avoiding(open, {settled});
    }
  } catch (const Stopped&) {
    // The causes so far are minimal all the same.
  }
  std::ranges::sort(explanation.causes, {},
                    [](const auto& cause) { return std::pair(cause.size(), cause); });
  return open.empty();
}

Scale least_scale(const reach::Model& model, const std::stop_token& stop) {
  const std::vector<reach::Uncertainty> sources = reach::sources_of(model);
  return detail::least_scale(model, sources, std::vector(sources.size(), true), stop);
}

std::optional<Margin> robustness(const reach::Model& model, const std::stop_token& stop) {
  constexpr int most_doublings = 24;  // Past these, no constraint decides the formula.
  constexpr double first_share = 1.0 / 64;
  if (reach::detail::clauses_of(model.specification.formula)) return margin(model, stop);
  double unit = 0;
  for (const reach::Proposition& proposition : model.propositions) {
    for (const reach::Predicate* leaf : proposition.predicate.leaves())
      unit = std::max(unit, std::abs(leaf->expression.constant));
  }
  unit = first_share * (unit > 0 ? unit : 1);
  const Question ask = [&](double slack) {
    return detail::can_violate(against_the_formula(model, slack), stop);
  };
  const std::optional<bool> violated = ask(0);
  for (int doublings = 0; violated && doublings < most_doublings; ++doublings) {
    const double far = std::ldexp(*violated ? -unit : unit, doublings);
    const std::optional<bool> answer = ask(far);
    if (!answer) break;
    if (answer == violated) continue;
    const auto [low, high] = std::minmax({far, doublings == 0 ? 0 : far / 2});
    const lp::Interval range = bisect({low, high}, unit, ask);
    const bool ended = range.radius() <= precision * std::abs(far);
    return Margin{ended ? range.center() : range.low, ended};
  }
  return std::nullopt;
}

}  // namespace dodona::star
