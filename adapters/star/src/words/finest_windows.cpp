#include "finest_windows.hpp"

#include <algorithm>
#include <cmath>

#include "../windows/windows.hpp"

namespace dodona::star::detail {
namespace {

constexpr double operations_for_windows = 1e10;  ///< About two seconds.
constexpr double share_of_time_limit = 0.8;      ///< The verdict and the files need the rest.
constexpr double share_for_steps = 0.4;          ///< Of all that work.
constexpr double share_for_a_try = 0.75;         ///< Of what is left of it.
constexpr double windows_growth = 1.5;

/// Tries numbers of windows, and keeps the result with the most. Its purse holds the seconds of a
/// time limit or else operations, which are the same from run to run only on one thread.
class Refiner {
public:
  Refiner(const Characterization& steps, const Options& options)
      : steps_(steps), options_(options), parts_(windows_of(steps)), too_many_(parts_.size() + 1) {
    const double seconds =
        options.build.account != nullptr ? options.build.account->seconds_left() : HUGE_VAL;
    timed_ = std::isfinite(seconds);
    purse_ = timed_ ? share_of_time_limit * seconds : operations_for_windows;
  }

  /// Nothing if even the coarsest windows that fit the formula take too long.
  std::optional<Characterization> run() {
    // So few windows are worth waiting for, since nothing coarser could stand in.
    constexpr std::size_t always_tried = 12;
    const bool few =
        cut_by_specification(steps_, windows_along_runs(parts_, 1)).size() <= always_tried;
    if (!attempt(1, few ? HUGE_VAL : share_for_steps * purse_)) return std::nullopt;
    if (enough_ < parts_.size()) attempt(parts_.size(), share_for_steps * purse_);
    const std::size_t runs = join_windows(parts_, {WindowChoice::Kind::runs}).size();
    while (enough_ + 1 < too_many_ && share_for_a_try * purse_ > last_cost_ &&
           !options_.build.stop.stop_requested()) {
      const auto grown =
          static_cast<std::size_t>(std::ceil(windows_growth * static_cast<double>(enough_)));
      const bool runs_untried = enough_ < runs && runs < too_many_;
      attempt(runs_untried ? runs : std::min(grown, (enough_ + too_many_) / 2),
              share_for_a_try * purse_);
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
    std::optional<Characterization> found = complete_over(steps_, windows, plain);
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

Options plain_options(const Options& options, Budget& budget) {
  return {{.backend = options.backend,
           .build = options.build.charged_to(budget),
           .builder = options.builder}};
}

std::optional<Characterization> complete_over(Characterization result,
                                              std::span<const Window> windows,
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

Characterization finest_complete(const Characterization& steps, const Options& options) {
  Characterization result = steps;
  if (steps.variables.size() <= few_windows) {
    find_words(result, options);
  } else if (std::optional<Characterization> finest = Refiner(steps, options).run()) {
    result = std::move(*finest);
    rearrange(result, options);
  } else {
    result = with_words(steps, {{.build = options.build}}, steps.horizon.next());
    if (!options.build.stop.stop_requested())
      result.warnings.emplace_back(
          "the formula tells so many steps apart that no windows fit it, so the words are not "
          "listed");
  }
  return result;
}

}  // namespace dodona::star::detail
