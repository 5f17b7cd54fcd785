#pragma once

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <stop_token>
#include <thread>

namespace dodona {

/// A stop token that fires after some seconds, or as soon as `parent` does.
class Deadline {
public:
  explicit Deadline(double seconds, const std::stop_token& parent = {})
      : relay_(parent, Fire{source_}), timer_([this, seconds](const std::stop_token& cancelled) {
          constexpr double longest_wait = 1e9;  // The clock's ticks overflow beyond about 1e10 s.
          const std::chrono::duration<double> wait(std::min(seconds, longest_wait));
          std::mutex mutex;
          std::unique_lock lock(mutex);
          std::condition_variable_any().wait_for(lock, cancelled, wait, [] { return false; });
          if (!cancelled.stop_requested()) source_.request_stop();
        }) {}

  [[nodiscard]] std::stop_token token() const { return source_.get_token(); }

private:
  struct Fire {
    std::stop_source source;
    void operator()() const { source.request_stop(); }
  };

  std::stop_source source_;
  std::stop_callback<Fire> relay_;
  std::jthread timer_;
};

}  // namespace dodona
