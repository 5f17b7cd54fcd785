// What a verdict covers besides the samples.

#include <array>
#include <cmath>
#include <utility>

#include <fmt/core.h>

#include <dodona/core/detail/stopwatch.hpp>
#include <dodona/reach/detail/resampling.hpp>
#include <dodona/reach/detail/source.hpp>
#include <dodona/reach/limits.hpp>

#include "../words/build.hpp"
#include "verdict.hpp"

namespace dodona::star {
namespace {

using reach::Claim;

/// For a look between the samples that nobody has asked for: a second or two.
constexpr std::uint64_t operations_unasked = 2'500'000'000;

void refuse_obstacles(const reach::Model& model, reach::Scope scope) {
  const std::optional<std::string> obstacle = reach::obstacle_to(model, scope);
  if (!obstacle) return;
  if (scope.dense || scope.forever)
    throw InputError({option_named(scope.dense ? "dense" : "forever")},
                     "does not apply: " + *obstacle);
  throw InputError(model.origin, fmt::format("a parameter cannot have a range here: {}; give it a "
                                             "value with {}",
                                             *obstacle, option_named("set")));
}

/// The samples may have settled what the bounds have not, or have failed to confirm it.
Characterization with_claim(Characterization result, Claim claim) {
  if (!result.violating.empty()) {
    claim.status = Claim::Status::violated;
    claim.cause.clear();
    claim.proof = nullptr;
  } else if (claim.status == Claim::Status::violated) {
    claim.status = Claim::Status::unknown;
    claim.cause = result.complete()
                      ? fmt::format(
                            "the bounds show a violation, but no model of up to {} steps "
                            "shows it at a sample",
                            reach::limit::steps)
                      : "the bounds show a violation, but the work was stopped before a sample did";
  }
  if (!claim.ranges.empty()) result.approaches.clear();  // They are those of one value.
  result.claim = std::move(claim);
  return result;
}

Characterization characterize_claim(const reach::Model& model, const Options& options) {
  refuse_obstacles(model, options.scope);
  dodona::detail::Budget budget({.stop = options.build.stop});
  const bool ranged = !model.ranges().empty();
  reach::detail::Resampled own = reach::detail::resampled(model, options.scope, 1);
  // The samples go first, so that a stop keeps their words, unless other samples will replace them.
  const bool replaced =
      (ranged || !own.faithful) && reach::detail::first_violation(own.model, budget);
  std::optional<Characterization> samples;
  if (!replaced) samples = detail::characterize_samples(own.model, options);
  if (samples && !ranged && samples->verdict() != Verdict::holds)
    return with_claim(*samples,
                      {.scope = options.scope, .cause = "the samples themselves are not settled"});

  Claim claim = reach::examine(model, options.scope, {budget.token()});
  if (claim.status == Claim::Status::violated) {
    if (auto shown = reach::showing(model, claim, budget.token()))
      return with_claim(detail::characterize_samples(std::move(*shown), options), std::move(claim));
  }
  bool misleads = replaced && !own.faithful;
  if (auto finer = misleads ? reach::detail::without_false_violation(model, options.scope, budget)
                            : std::nullopt) {
    own = std::move(*finer);
    misleads = false;
  }
  Characterization result =
      samples ? std::move(*samples) : detail::characterize_samples(std::move(own.model), options);
  if (misleads)
    detail::doubt_violations(result, "each violation that was found holds an input past its set");
  if (!result.violating.empty()) claim.ranges = model.ranges();
  return with_claim(std::move(result), std::move(claim));
}

void look_between_samples(const reach::Model& model, const Options& options,
                          Characterization& result) {
  const reach::Scope scope{true, options.scope.forever};
  if (result.verdict() != Verdict::holds || reach::obstacle_to(model, scope)) return;
  try {
    result.between_samples = reach::examine(model, scope, {options.build.stop, operations_unasked});
  } catch (const InputError& error) {
    result.between_samples = Claim{.scope = scope, .cause = error.what()};
  }
  if (result.between_samples->status != Claim::Status::violated) return;
  const double moment = result.between_samples->step;
  const double step = std::max(0.0, std::ceil(moment) - 1);
  result.warnings.push_back(fmt::format(
      "the specification is violated between the samples, as between steps {} and {} (t = {:.6g}), "
      "which the verdict does not cover; {} shows how",
      step, step + 1, moment * model.dt.value_or(1), option_named("dense")));
}

}  // namespace

Verdict verdict_of(const Claim& claim) {
  return std::array{Verdict::holds, Verdict::violated, Verdict::unknown}.at(
      static_cast<std::size_t>(claim.status));
}

Characterization characterize(reach::Model model, const Options& options) {
  const dodona::detail::Stopwatch watch;
  const bool asks_more = options.scope.dense || options.scope.forever || !model.ranges().empty();
  const bool looks = options.between_samples && !options.scope.dense && model.dt;
  // A schedule that was changed in code is no longer that of its text.
  if ((asks_more || looks) && model.written && !model.input_schedule.empty() &&
      model.ranges().empty() && !model.written->describes(model))
    model.written = nullptr;
  Characterization result =
      asks_more ? characterize_claim(model, options) : detail::characterize_samples(model, options);
  if (looks) look_between_samples(model, options, result);
  result.seconds = watch.seconds();
  return result;
}

}  // namespace dodona::star
