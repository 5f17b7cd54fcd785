#include "claims.hpp"

#include <cmath>
#include <utility>

#include <fmt/format.h>

#include <dodona/reach/limits.hpp>

namespace dodona::star::detail {
namespace {

using reach::Claim;

/// For a look between the samples that nobody has asked for: a second or two.
constexpr std::uint64_t operations_unasked = 2'500'000'000;
/// With modes or kinks the bounds often need far more, so the look is kept to a tenth of a second.
constexpr std::uint64_t operations_for_a_glance = 200'000'000;

void warn_of_blocking(const Claim& claim, std::vector<std::string>& warnings) {
  if (!claim.blocks_by) return;
  warnings.push_back(fmt::format(
      "in dense time every execution blocks by t = {:.4g}: no invariant or guard lets it go on, so "
      "the proof says nothing about later times",
      *claim.blocks_by));
}

}  // namespace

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

Characterization without_words(const reach::Model& model, Claim claim) {
  Characterization result;
  result.model = std::make_shared<const reach::Model>(model);
  result.specification = model.specification;
  result.horizon = reach::Step{model.steps};
  result.warnings = model.warnings;
  warn_of_blocking(claim, result.warnings);
  result.claim = std::move(claim);
  return result;
}

void look_between_samples(const reach::Model& model, const Options& options,
                          Characterization& result) {
  const reach::Scope scope{true, options.scope.forever};
  const bool late_jumps =
      model.hybrid() && result.verdict() == Verdict::violated && result.complete();
  if ((result.verdict() != Verdict::holds && !late_jumps) || reach::obstacle_to(model, scope))
    return;
  const bool linear = !model.hybrid() && !model.has_kinks();
  try {
    result.between_samples = reach::examine(
        model, scope, {options.build.stop, linear ? operations_unasked : operations_for_a_glance});
  } catch (const InputError& error) {
    result.between_samples = Claim{.scope = scope, .cause = error.what()};
  }
  warn_of_blocking(*result.between_samples, result.warnings);
  if (late_jumps) {
    if (std::exchange(result.between_samples, std::nullopt).value_or(Claim{}).status ==
        Claim::Status::holds) {
      result.warnings.push_back(
          fmt::format("with its jumps at their true times the model holds, so these violations "
                      "come from the sampling; {} proves that",
                      option_named("dense")));
    }
    return;
  }
  if (result.between_samples->status != Claim::Status::violated) return;
  const double moment = result.between_samples->step;
  const double step = std::max(0.0, std::ceil(moment) - 1);
  result.warnings.push_back(fmt::format(
      "the specification is violated between the samples, as between steps {} and {} (t = {:.6g}), "
      "which the verdict does not cover; {} shows how",
      step, step + 1, moment * model.dt.value_or(1), option_named("dense")));
}

}  // namespace dodona::star::detail
