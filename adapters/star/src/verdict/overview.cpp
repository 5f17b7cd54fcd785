#include "overview.hpp"

#include <condition_variable>

#include "../windows/windows.hpp"
#include "../words/events.hpp"
#include "../words/finest_windows.hpp"
#include "first_violation.hpp"
#include "verdict.hpp"

namespace dodona::star::detail {
namespace {

constexpr double overview_after_seconds = 1;  ///< By then a reader has begun to wait.
constexpr std::uint64_t operations_for_overview = 10'000'000'000;

}  // namespace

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
    const std::chrono::duration<double> wait(overview_after_seconds - seconds);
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
    steps_ = over_steps(unfold(turned, {}, {.stop = stop}));
    if (steps_.horizon < turned->steps) return;
  }
  const std::vector<Window> windows = cut_by_specification(steps_, overview_windows(parts_));
  if (windows.size() > most_overview_windows || windows.size() >= parts_.size()) return;
  Budget budget({.stop = stop, .operations = operations_for_overview});
  const Options plain = plain_options({{.backend = options_.backend}}, budget);
  std::optional<Characterization> result = complete_over(steps_, windows, plain);
  if (!result) return;
  result->borderline = result->unsettled + result->statistics.feasibility.borderline;
  confirm_verdict(*result, plain);
  if (result->complete()) made_ = std::make_shared<const Characterization>(std::move(*result));
}

std::shared_ptr<const Characterization> OverviewMaker::take(Limit limit) {
  const Budget grace(allowance_after(limit, options_.build.stop));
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
