#pragma once

#include <optional>
#include <string>

#include "commands.hpp"

namespace dodona::cli {

/// Watches over long work: the limits on time and memory, Ctrl-C, SIGTERM, and a line of progress
/// on a terminal. A second signal ends the process at once.
class Supervisor {
public:
  /// The time counts from now, and the build gets `build_share` of it.
  explicit Supervisor(const request::Limits& limits, double build_share = 1);

  /// The options, with the build's budget and the progress line. From here on a signal stops the
  /// work, and does not end the process.
  [[nodiscard]] star::Options attach(star::Options options);
  [[nodiscard]] dd::BuildOptions attach(dd::BuildOptions options);
  /// A line of progress, now and then and on a terminal only.
  void tell(const std::string& progress);
  /// Fires at the time limit or on a signal.
  [[nodiscard]] std::stop_token token() const { return all_.token(); }
  [[nodiscard]] double seconds() const { return all_.seconds(); }
  /// Call before printing anything.
  void clear_progress();

  [[nodiscard]] static Exit exit_status(bool complete, bool failed);

private:
  [[nodiscard]] bool progress_due();
  /// A line that stays.
  void say(const std::string& news);
  void tell_violation();
  void show(const std::string& progress);

  detail::Budget all_;
  detail::Budget build_;
  double next_progress_ = 0.5;
  bool shown_ = false;
  std::optional<reach::Step> violated_by_;
  std::mutex printing_;  ///< An overview comes from a thread of its own.
};

}  // namespace dodona::cli
