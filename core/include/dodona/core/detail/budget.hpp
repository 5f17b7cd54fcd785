#pragma once

#include <algorithm>
#include <atomic>
#include <cmath>
#include <condition_variable>
#include <cstdint>
#include <functional>
#include <limits>
#include <mutex>
#include <stop_token>
#include <thread>
#include <utility>

#include <dodona/core/detail/stopwatch.hpp>
#include <dodona/core/stopped.hpp>

namespace dodona::detail {

/// What a job may take. Whatever decides a result is counted in nodes or work, so that runs repeat.
/// Seconds are for the user's own limit, and for what follows once that has passed.
struct Allowance {
  std::stop_token stop{};
  double seconds = HUGE_VAL;
  std::size_t nodes = std::numeric_limits<std::size_t>::max();     ///< Held at one time.
  std::uint64_t work = std::numeric_limits<std::uint64_t>::max();  ///< Questions, for a builder.
  /// These two are asked every few milliseconds, on a thread of the budget's own.
  std::function<bool()> interrupted{};
  std::function<bool()> out_of_memory{};
  /// About the multiplications of all LPs, for questions that differ too much to be counted.
  std::uint64_t operations = std::numeric_limits<std::uint64_t>::max();
};

/// Holds a job to its allowance. Any thread may use it.
class Budget {
public:
  /// Its work also counts against `whole`, if there is one.
  explicit Budget(Allowance allowance = {}, Budget* whole = nullptr)
      : allowance_(std::move(allowance)), whole_(whole), relay_(allowance_.stop, Relay{this}) {
    if (allowance_.seconds <= 0) fire();  // A short job may end before the watchdog first runs.
    if (allowance_.seconds < HUGE_VAL || allowance_.interrupted || allowance_.out_of_memory)
      watchdog_ = std::jthread([this](const std::stop_token& done) { watch(done); });
  }

  /// For a part of the job. It ends when this one does, if not sooner.
  [[nodiscard]] Budget share(Allowance part) {
    part.stop = token();
    return Budget(std::move(part), this);
  }

  /// Fires at every limit but that on nodes, which leaves no question unanswered.
  [[nodiscard]] std::stop_token token() const { return source_.get_token(); }
  [[nodiscard]] double seconds() const { return clock_.seconds(); }
  [[nodiscard]] double seconds_left() const { return allowance_.seconds - seconds(); }
  /// The seconds since the token fired, for work that still has to be wound up.
  [[nodiscard]] double overtime() const { return std::max(0.0, seconds() - fired_at_); }
  [[nodiscard]] std::uint64_t work() const { return work_; }
  [[nodiscard]] std::uint64_t operations() const { return operations_; }
  [[nodiscard]] std::size_t nodes() const { return nodes_; }
  [[nodiscard]] bool out_of_memory() const {
    return out_of_memory_ || (whole_ != nullptr && whole_->out_of_memory());
  }
  [[nodiscard]] Outcome outcome() const { return outcome_; }

  /// Ask only while work remains: a true answer marks the job as incomplete.
  bool must_stop() {
    if (outcome_.load(std::memory_order_relaxed) != Outcome::complete) return true;
    if (source_.stop_requested()) outcome_ = Outcome::stopped;
    return outcome_ != Outcome::complete;
  }

  void stop() {
    outcome_ = Outcome::stopped;
    fire();
  }

  /// Runs `part`, and says whether that ended without throwing Stopped.
  template <class Part>
  bool attempt(const Part& part) {
    try {
      part();
      return true;
    } catch (const Stopped&) {
      stop();
      return false;
    }
  }

  void spend(std::uint64_t work) {
    if ((work_ += work) > allowance_.work) fire();
    if (whole_ != nullptr) whole_->spend(work);
  }

  void compute(std::uint64_t operations) {
    if ((operations_ += operations) > allowance_.operations) fire();
    if (whole_ != nullptr) whole_->compute(operations);
  }
  void add_nodes(std::size_t count) {
    if ((nodes_ += count) > allowance_.nodes) outcome_ = Outcome::node_limit;
  }
  void remove_nodes(std::size_t count) { nodes_ -= count; }

private:
  struct Relay {
    Budget* to;
    void operator()() const { to->fire(); }
  };

  void fire() {
    if (source_.request_stop()) fired_at_ = seconds();
  }

  void watch(const std::stop_token& done) {
    constexpr double between_looks = 0.01;
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::condition_variable_any sleeper;
    while (true) {
      const double left = source_.stop_requested() ? between_looks : seconds_left();
      const std::chrono::duration<double> nap(std::clamp(left, 0.0, between_looks));
      sleeper.wait_for(lock, done, nap, [] { return false; });
      if (done.stop_requested()) return;
      if (allowance_.out_of_memory && allowance_.out_of_memory()) out_of_memory_ = true;
      const bool interrupted = allowance_.interrupted && allowance_.interrupted();
      if (interrupted || out_of_memory_ || seconds_left() <= 0) fire();
    }
  }

  static constexpr std::size_t cache_line = 64;

  // Written often, so kept off the line that every question reads.
  alignas(cache_line) std::atomic<std::size_t> nodes_ = 0;
  std::atomic<std::uint64_t> work_ = 0;
  std::atomic<std::uint64_t> operations_ = 0;
  alignas(cache_line) std::atomic<Outcome> outcome_ = Outcome::complete;
  std::atomic<bool> out_of_memory_ = false;
  std::atomic<double> fired_at_ = HUGE_VAL;
  Allowance allowance_;
  Budget* whole_;
  Stopwatch clock_;
  std::stop_source source_;
  std::stop_callback<Relay> relay_;
  std::jthread watchdog_;
};

}  // namespace dodona::detail
