// The way from a model to its verdict. Each function calls only those above it.

#include <utility>

#include <fmt/format.h>

#include <dodona/core/detail/stopwatch.hpp>
#include <dodona/lp/tolerances.hpp>
#include <dodona/reach/detail/resampling.hpp>
#include <dodona/reach/detail/source.hpp>

#include "verdict/claims.hpp"
#include "verdict/first_violation.hpp"
#include "verdict/overview.hpp"
#include "verdict/verdict.hpp"
#include "windows/windows.hpp"
#include "words/events.hpp"
#include "words/finest_windows.hpp"

namespace dodona::star {
namespace {

/// The model's words, or after a limit what can still be shown.
Characterization list_words(const std::shared_ptr<const reach::Model>& model,
                            const Options& options) {
  const dodona::detail::Stopwatch watch;
  const reach::Step last{model->steps};
  detail::FirstViolation first(model, options);
  reach::UnfoldOptions how{.stop = options.build.stop, .progress = options.on_step};
  if (options.on_violation) {
    how.on_variable = [&](reach::Reading /*variable*/) { first.note_variable(); };
    how.peek = std::bind_front(&detail::FirstViolation::keep_up, &first);
  }
  const Characterization steps = detail::over_steps(detail::unfold(model, options, how));

  detail::Decision decision;
  if (!options.match && (options.verdict_only || detail::is_worth_deciding(steps)))
    decision = detail::decide_first(steps, options);
  const bool known = decision.verdict != Verdict::unknown;
  if (known && options.on_verdict) options.on_verdict(decision.verdict);

  Characterization result = steps;
  if (steps.horizon < last || (known && options.verdict_only && !steps.variables.empty())) {
    result = detail::with_words(steps, options, last.next());
  } else if (options.windows.kind == WindowChoice::Kind::automatic) {
    result = detail::finest_complete(steps, options);
  } else {
    detail::apply_window_options(result, options);
    detail::OverviewMaker overview(steps, result, options, watch.seconds());
    detail::read_windows(result);
    detail::find_words(result, options);
    if (!result.complete()) result.overview = overview.take(result.limit);
  }
  result.statistics.feasibility += decision.work;
  result.decided = decision.verdict == Verdict::holds;
  if (!result.complete() && decision.word) detail::add_word(result, steps, *decision.word);
  if (!result.complete() && result.violating.empty() && !known) first.rescue(result);
  if (result.verdict() == Verdict::holds) result.approaches = steps.unfolding->approaches;
  result.borderline = result.unsettled + result.statistics.feasibility.borderline;
  return result;
}

/// With nothing beyond the samples, and the middle of each range. If the gaps between constraints
/// and their negations hide the verdict, they are made as fine as they can be.
Characterization characterize_samples(reach::Model model, const Options& options) {
  if (options.windows.kind == WindowChoice::Kind::automatic &&
      (options.match || !options.refine.empty())) {
    throw InputError({option_named(options.match ? "match" : "refine")},
                     "needs windows that are known beforehand, and cannot go with auto");
  }
  if (options.by_events || detail::asks_for_windows(options))
    model = detail::by_events(std::move(model));
  Characterization result =
      list_words(std::make_shared<const reach::Model>(std::move(model)), options);

  const bool swallowed =
      result.verdict() == Verdict::holds && result.complete() && result.words.empty();
  if ((swallowed || detail::confirm_verdict(result, options)) &&
      result.model->epsilon > lp::tolerance::finest_epsilon) {
    reach::Model finer = *result.model;
    finer.warnings.push_back(
        fmt::format("epsilon is lowered to {}, since gaps of {} hide the verdict",
                    lp::tolerance::finest_epsilon, finer.epsilon));
    finer.epsilon = lp::tolerance::finest_epsilon;
    Options unordered = options;
    unordered.order = {};  // An order that was meant for some variables need not fit more of them.
    Characterization closer = characterize_samples(std::move(finer), unordered);
    if (swallowed || closer.verdict() == Verdict::violated) result = std::move(closer);
  }
  detail::warn_of_fleeting_jumps(result, options.build.stop);
  if (result.complete() && result.words.empty()) {
    if (!result.only.empty())
      throw InputError({option_named("match")}, "no execution fits this pattern");
    throw InputError(result.model->origin,
                     "every execution lies between a constraint and its negation; lower epsilon");
  }
  return result;
}

/// For dense time, for ever or ranges: bounds decide, and the words are those of a model that shows
/// what they have found.
Characterization characterize_claim(const reach::Model& model, const Options& options) {
  detail::refuse_obstacles(model, options.scope);
  if (model.hybrid())
    return detail::without_words(model, reach::examine(model, options.scope, {options.build.stop}));
  dodona::detail::Budget budget({.stop = options.build.stop});
  const bool ranged = !model.ranges().empty();
  reach::detail::Resampled own = reach::detail::resampled(model, options.scope, 1);
  // The samples go first, so that a stop keeps their words, unless other samples will replace them.
  const bool replaced =
      (ranged || !own.faithful) && reach::detail::first_violation(own.model, budget);
  std::optional<Characterization> samples;
  if (!replaced) samples = characterize_samples(own.model, options);
  if (samples && !ranged && samples->verdict() != Verdict::holds)
    return detail::with_claim(
        *samples, {.scope = options.scope, .cause = "the samples themselves are not settled"});

  reach::Claim claim = reach::examine(model, options.scope, {budget.token()});
  if (claim.status == reach::Claim::Status::violated) {
    if (auto shown = reach::showing(model, claim, budget.token()))
      return detail::with_claim(characterize_samples(std::move(*shown), options), std::move(claim));
  }
  bool misleads = replaced && !own.faithful;
  if (auto finer = misleads ? reach::detail::without_false_violation(model, options.scope, budget)
                            : std::nullopt) {
    own = std::move(*finer);
    misleads = false;
  }
  Characterization result =
      samples ? std::move(*samples) : characterize_samples(std::move(own.model), options);
  if (misleads)
    detail::doubt_violations(result, "each violation that was found holds an input past its set");
  if (!result.violating.empty()) claim.ranges = model.ranges();
  return detail::with_claim(std::move(result), std::move(claim));
}

bool needs_a_claim(const reach::Model& model, const Options& options) {
  return options.scope.dense || options.scope.forever || !model.ranges().empty();
}

bool looks_between_samples(const reach::Model& model, const Options& options) {
  return options.between_samples && !options.scope.dense && model.dt;
}

/// For all that speaks of more than the samples.
Characterization characterize_beyond(const reach::Model& model, const Options& options) {
  Characterization result = needs_a_claim(model, options) ? characterize_claim(model, options)
                                                          : characterize_samples(model, options);
  if (looks_between_samples(model, options)) detail::look_between_samples(model, options, result);
  // A model that was changed in code is no longer that of its text, so that is not saved with it.
  if (model.written && !model.input_schedule.empty() && !model.written->describes(model)) {
    reach::Model own = *result.model;
    own.written = nullptr;
    result.model = std::make_shared<const reach::Model>(std::move(own));
  }
  return result;
}

}  // namespace

Characterization characterize(reach::Model model, const Options& options) {
  const dodona::detail::Stopwatch watch;
  Characterization result = needs_a_claim(model, options) || looks_between_samples(model, options)
                                ? characterize_beyond(model, options)
                                : characterize_samples(std::move(model), options);
  result.seconds = watch.seconds();
  return result;
}

}  // namespace dodona::star
