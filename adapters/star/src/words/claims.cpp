// What a verdict covers besides the samples.

#include <array>
#include <cmath>
#include <utility>

#include <fmt/core.h>

#include <dodona/core/detail/stopwatch.hpp>
#include <dodona/reach/limits.hpp>

#include "stages.hpp"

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
  const std::stop_token& stop = options.build.stop;
  // Without ranges, a violation at the samples is the answer already.
  std::optional<Characterization> samples;
  if (model.ranges().empty()) samples = detail::characterize_samples(model, options);
  if (samples && samples->verdict() != Verdict::holds)
    return with_claim(*samples,
                      {.scope = options.scope, .cause = "the samples themselves are not settled"});

  Claim claim = reach::examine(model, options.scope, {stop});
  std::optional<reach::Model> shown;
  if (claim.status == Claim::Status::violated) shown = reach::showing(model, claim, stop);
  if (shown)
    return with_claim(detail::characterize_samples(std::move(*shown), options), std::move(claim));
  Characterization result =
      samples ? std::move(*samples) : detail::characterize_samples(model, options);
  if (!result.violating.empty()) claim.ranges = model.ranges();
  return with_claim(std::move(result), std::move(claim));
}

void look_between_samples(Characterization& result, const Options& options) {
  const reach::Model& model = *result.model;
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
  Characterization result = asks_more ? characterize_claim(model, options)
                                      : detail::characterize_samples(std::move(model), options);
  if (options.between_samples && !options.scope.dense) look_between_samples(result, options);
  result.seconds = watch.seconds();
  return result;
}

}  // namespace dodona::star
