#pragma once

#include <atomic>
#include <optional>
#include <stop_token>
#include <string>
#include <thread>

#include <dodona/core/detail/stopwatch.hpp>

#include "arguments.hpp"

namespace dodona::cli {

/// Watches over long work: the limits on time and memory, Ctrl-C, SIGTERM, and a line of progress
/// on a terminal. A second signal ends the process at once.
class Supervisor {
public:
  /// The time limit counts from `started`. `arguments` must outlive it.
  Supervisor(const Arguments& arguments, detail::Stopwatch started);

  /// The build options, with this supervisor's stop token and progress line.
  [[nodiscard]] star::Options attach(star::Options options);
  [[nodiscard]] dd::BuildOptions attach(dd::BuildOptions options);
  /// A line of progress, now and then and on a terminal only.
  void tell(const std::string& progress);
  /// Fires at the time limit or on a signal.
  [[nodiscard]] std::stop_token token() const { return all_.get_token(); }
  /// Call before printing anything.
  void clear_progress();

  [[nodiscard]] bool out_of_memory() const { return out_of_memory_; }
  [[nodiscard]] star::Limit limit_of(dd::Outcome outcome) const;
  [[nodiscard]] static Exit exit_status(bool complete, bool failed);

private:
  void watch(const std::stop_token& done, const Arguments& arguments);
  [[nodiscard]] bool progress_due();
  /// A line that stays.
  void say(const std::string& news);
  void tell_violation();
  void show(const std::string& progress);

  detail::Stopwatch started_;
  std::stop_source build_;
  std::stop_source all_;
  double next_progress_ = 0.5;
  bool shown_ = false;
  std::optional<reach::Step> violated_by_;
  bool advised_ = false;
  std::atomic<bool> out_of_memory_ = false;
  std::jthread watchdog_;
};

}  // namespace dodona::cli
