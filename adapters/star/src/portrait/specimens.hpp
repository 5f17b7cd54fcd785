#pragma once

#include <dodona/star/portrait.hpp>

namespace dodona::star::detail {

/// Shares out the time that a portrait gets after a stop, and notes whether that cut it.
class Grace {
public:
  // When each part must end, in seconds.
  static constexpr double outlines = 0.1;
  static constexpr double searches = 0.2;
  static constexpr double bands = 0.3;
  static constexpr double specimens = 0.5;
  static constexpr double window_words = 3;
  /// For each search of an execution. A picture can do with the best found so far.
  static constexpr double search_seconds = 2;

  explicit Grace(const std::stop_token& stop) : budget_({.stop = stop}) {}

  bool past(double seconds) {
    const bool late = budget_.overtime() > seconds;
    cut_ = cut_ || late;
    return late;
  }
  [[nodiscard]] dodona::detail::Budget for_a_search() {
    return budget_.must_stop() ? dodona::detail::Budget({.seconds = searches / 2})
                               : budget_.share({.seconds = search_seconds});
  }
  [[nodiscard]] bool has_cut() const { return cut_; }

private:
  dodona::detail::Budget budget_;
  bool cut_ = false;
};

/// Chooses the words to show, and traces an execution of each.
void add_specimens(const Characterization& result, const PortraitOptions& options, Grace& grace,
                   Portrait& portrait);

}  // namespace dodona::star::detail
