#include <array>
#include <utility>

#include <fmt/core.h>

#include <dodona/core/detail/stopwatch.hpp>
#include <dodona/lp/tolerances.hpp>

#include "words/finest_windows.hpp"
#include "words/events.hpp"
#include "verdict/first_violation.hpp"
#include "words/build.hpp"
#include "verdict/verdict.hpp"
#include "windows/windows.hpp"

namespace dodona::star {
namespace {

Characterization with_finest_gaps(reach::Model model, Options options) {
  model.warnings.push_back(
      fmt::format("epsilon is lowered to {}, since gaps of {} hide the verdict",
                  lp::tolerance::finest_epsilon, model.epsilon));
  model.epsilon = lp::tolerance::finest_epsilon;
  options.order = {};  // An order that was meant for some variables need not fit more of them.
  return detail::characterize_samples(std::move(model), options);
}

}  // namespace

std::string_view to_string(Verdict verdict) {
  return std::array{"holds", "violated", "unknown"}.at(static_cast<std::size_t>(verdict));
}

std::string_view to_string(Limit limit) {
  return std::array{"none", "stopped", "nodes", "reach_graph", "memory"}.at(
      static_cast<std::size_t>(limit));
}

Limit detail::limit_of(dd::Outcome outcome, const dd::BuildOptions& options) {
  if (outcome == dd::Outcome::complete) return Limit::none;
  if (outcome == dd::Outcome::node_limit) return Limit::nodes;
  return options.account != nullptr && options.account->out_of_memory() ? Limit::memory
                                                                        : Limit::stopped;
}

std::string Characterization::label(const Window& window) const {
  return fmt::format(
      "{}@{}{}", model->propositions[window.proposition].name, std::size_t{window.first},
      window.last > window.first ? fmt::format("-{}", std::size_t{window.last}) : "");
}

Characterization detail::characterize_samples(reach::Model model, const Options& options) {
  const dodona::detail::Stopwatch watch;
  const bool automatic = options.windows.kind == WindowChoice::Kind::automatic;
  if (automatic && (options.match || !options.refine.empty())) {
    throw InputError({option_named(options.match ? "match" : "refine")},
                     "needs windows that are known beforehand, and cannot go with auto");
  }
  const auto shared = std::make_shared<const reach::Model>(
      detail::asks_for_windows(options) ? detail::by_events(std::move(model)) : std::move(model));
  detail::FirstViolation first(shared, options);
  const auto progress = [&](reach::Step step) {
    if (options.on_step) options.on_step(step);
    if (options.on_violation) first.keep_up(step);
  };
  std::optional<detail::OverviewMaker> overview;
  const auto build = [&](const Characterization& steps) {
    if (automatic) return detail::finest_complete(steps, options);
    Characterization result = steps;
    detail::apply_window_options(result, options);
    overview.emplace(steps, result, options, watch.seconds());
    detail::read_windows(result);
    detail::find_words(result, options);
    return result;
  };
  const auto note = [&](reach::Reading variable) { first.note(variable); };
  Characterization result = detail::unfold_and_build(
      shared, options, {.stop = options.build.stop, .progress = progress, .on_variable = note},
      build);
  const auto coarse = overview && !result.complete() ? overview->take(result.limit) : nullptr;
  overview.reset();
  if (!result.complete() && result.violating.empty()) first.rescue(result);
  result.overview = coarse;
  result.borderline = result.unsettled + result.statistics.feasibility.borderline;
  const bool swallowed = result.verdict() == Verdict::holds && result.words.empty();
  if ((swallowed || detail::confirm_verdict(result, options)) &&
      shared->epsilon > lp::tolerance::finest_epsilon) {
    Characterization closer = with_finest_gaps(*shared, options);
    if (swallowed || closer.verdict() == Verdict::violated) result = std::move(closer);
  }
  detail::warn_of_fleeting_jumps(result, options.build.stop);
  if (result.complete() && result.words.empty()) {
    if (!result.only.empty())
      throw InputError({option_named("match")}, "no execution fits this pattern");
    throw InputError(result.model->origin,
                     "every execution lies between a constraint and its negation; lower epsilon");
  }
  result.seconds = watch.seconds();
  return result;
}

}  // namespace dodona::star
