#include "finest_windows.hpp"

#include <algorithm>
#include <cmath>

#include <dodona/arrangement/detail/plan.hpp>

#include "events.hpp"
#include "../verdict/first_violation.hpp"
#include "build.hpp"
#include "../verdict/verdict.hpp"
#include "../windows/windows.hpp"

namespace dodona::star::detail {
namespace {

namespace plan = arrangement::detail::plan;

/// The default order and equivalence, within `budget`.
Options plain_options(const Options& options, Budget& budget) {
  return {{.backend = options.backend,
           .build = options.build.charged_to(budget),
           .builder = options.builder}};
}

/// Nothing unless it is complete.
std::optional<Characterization> over(Characterization result, std::span<const Window> windows,
                                     const Options& options) {
  set_windows(result, windows);
  try {
    read_windows(result, options.build.account);
  } catch (const Stopped&) {
    return std::nullopt;
  } catch (const InputError&) {
    return std::nullopt;  // Too many paths lie within one window.
  }
  find_words(result, options);
  return result.complete() ? std::optional(std::move(result)) : std::nullopt;
}

/// Tries numbers of windows, and keeps the result with the most. Its purse holds the seconds of a
/// time limit or else operations, which are the same from run to run only on one thread.
class Refiner {
public:
  Refiner(const Characterization& steps, const Options& options)
      : steps_(steps), options_(options), parts_(windows_of(steps)), too_many_(parts_.size() + 1) {
    const double seconds =
        options.build.account != nullptr ? options.build.account->seconds_left() : HUGE_VAL;
    timed_ = std::isfinite(seconds);
    purse_ = timed_ ? plan::share_of_time_limit * seconds : plan::operations_for_windows;
  }

  std::optional<Characterization> run() {
    if (parts_.size() <= few_windows || !attempt(1, HUGE_VAL)) return std::nullopt;
    if (enough_ < parts_.size()) attempt(parts_.size(), plan::share_for_steps * purse_);
    const std::size_t runs = join_windows(parts_, {WindowChoice::Kind::runs}).size();
    while (enough_ + 1 < too_many_ && plan::share_for_a_try * purse_ > last_cost_ &&
           !options_.build.stop.stop_requested()) {
      const auto grown =
          static_cast<std::size_t>(std::ceil(plan::windows_growth * static_cast<double>(enough_)));
      const bool runs_untried = enough_ < runs && runs < too_many_;
      attempt(runs_untried ? runs : std::min(grown, (enough_ + too_many_) / 2),
              plan::share_for_a_try * purse_);
    }
    return std::move(best_);
  }

private:
  bool attempt(std::size_t count, double most) {
    const std::vector<Window> windows =
        cut_by_specification(steps_, windows_along_runs(parts_, count));
    Allowance allowance{.stop = options_.build.stop, .seconds = timed_ ? most : HUGE_VAL};
    if (!timed_ && std::isfinite(most)) allowance.operations = static_cast<std::uint64_t>(most);
    Budget budget(allowance, options_.build.account);
    Options plain = plain_options(options_, budget);
    if (!timed_) plain.build.threads = 1;
    std::optional<Characterization> found = over(steps_, windows, plain);
    const double cost = timed_ ? budget.seconds() : static_cast<double>(budget.operations());
    purse_ -= cost;
    if (!found) {
      too_many_ = count;
      return false;
    }
    enough_ = std::max(count, windows.size());
    last_cost_ = cost;
    best_ = std::move(found);
    return true;
  }

  const Characterization& steps_;
  const Options& options_;
  std::vector<Window> parts_;
  bool timed_ = false;
  double purse_ = 0;
  std::optional<Characterization> best_;
  double last_cost_ = 0;    ///< Of `best_`.
  std::size_t enough_ = 0;  ///< The windows of `best_`.
  std::size_t too_many_;
};

}  // namespace

Characterization finest_complete(const Characterization& steps, const Options& options) {
  std::optional<Characterization> result = Refiner(steps, options).run();
  if (result) {
    rearrange(*result, options);
  } else {
    find_words(result.emplace(steps), options);
  }
  return std::move(*result);
}

OverviewMaker::OverviewMaker(Characterization steps, const Characterization& result,
                             const Options& options, double seconds)
    : steps_(std::move(steps)), options_(options) {
  steps_.only = result.only;
  if (reads_events(result)) {
    parts_ = windows_of(result);
  } else {
    for (const auto [proposition, step] : steps_.graph->events)
      parts_.push_back({proposition, step, step});
  }
  if (parts_.size() <= few_windows) {
    parts_.clear();
    return;
  }
  if (!options.on_overview) return;
  thread_ = std::jthread([this, seconds](const std::stop_token& done) {
    std::mutex mutex;
    std::unique_lock lock(mutex);
    const std::chrono::duration<double> wait(plan::overview_after_seconds - seconds);
    std::condition_variable_any().wait_for(lock, done, wait, [] { return false; });
    if (done.stop_requested() || begun_.exchange(true)) return;
    make(done);
    if (made_ && !options_.build.stop.stop_requested()) options_.on_overview(*made_);
  });
}

void OverviewMaker::make(const std::stop_token& stop) {
  if (parts_.empty()) return;
  if (!reads_events(steps_)) {
    const auto turned = std::make_shared<const reach::Model>(by_events(*steps_.model));
    steps_ = unfold_and_build(turned, {}, {.stop = stop}, std::identity{});
    if (steps_.horizon < turned->steps) return;
  }
  const std::vector<Window> windows = cut_by_specification(steps_, overview_windows(parts_));
  if (windows.size() > plan::most_overview_windows || windows.size() >= parts_.size()) return;
  Budget budget(
      {.stop = stop, .operations = static_cast<std::uint64_t>(plan::operations_for_overview)});
  const Options plain = plain_options({{.backend = options_.backend}}, budget);
  std::optional<Characterization> result = over(steps_, windows, plain);
  if (!result) return;
  result->borderline = result->unsettled + result->statistics.feasibility.borderline;
  confirm_verdict(*result, plain);
  if (result->complete()) made_ = std::make_shared<const Characterization>(std::move(*result));
}

std::shared_ptr<const Characterization> OverviewMaker::take(Limit limit) {
  // As for a rescue, only a run that has reached the limit on nodes must repeat.
  const Budget grace(limit == Limit::nodes ? Allowance{.stop = options_.build.stop}
                                           : Allowance{.seconds = plan::rescue_seconds});
  if (begun_.exchange(true)) {
    const std::stop_callback relay(
        grace.token(), [source = thread_.get_stop_source()]() mutable { source.request_stop(); });
    thread_.join();
  } else {
    make(grace.token());
  }
  return made_;
}

}  // namespace dodona::star::detail
