#pragma once

#include <algorithm>
#include <atomic>
#include <mutex>
#include <vector>

#include <dodona/core/stopped.hpp>
#include <dodona/dd/build_options.hpp>

namespace dodona::dd::detail {

/// A build's limits and progress, shared by its threads.
class Monitor {
public:
  explicit Monitor(const BuildOptions& options) : options_(options) {}

  /// Ask only while work remains: a true answer marks the build as incomplete.
  bool must_stop() {
    if (outcome_.load(std::memory_order_relaxed) != Outcome::complete) return true;
    if (!options_.stop.stop_requested()) return false;
    stop();
    return true;
  }

  void stop() { outcome_ = Outcome::stopped; }

  /// Runs `work`, and says whether that ended without an oracle's throwing Stopped.
  template <class Work>
  bool attempt(const Work& work) {
    try {
      work();
      return true;
    } catch (const Stopped&) {
      stop();
      return false;
    }
  }

  void add_nodes(std::size_t count) {
    if ((nodes_ += count) > options_.max_nodes) outcome_ = Outcome::node_limit;
  }

  void remove_nodes(std::size_t count) { nodes_ -= count; }

  void set_nodes(std::size_t count) {
    nodes_ = 0;
    add_nodes(count);
  }

  void add_questions(std::uint64_t count) {
    questions_ += count;
    if (!options_.progress) return;
    const std::unique_lock lock(reporting_, std::try_to_lock);
    if (lock) options_.progress({questions_, nodes_});
  }

  void add_refusals(const std::vector<std::uint64_t>& by_level) {
    const std::scoped_lock lock(reporting_);
    refused_.resize(by_level.size());
    std::ranges::transform(refused_, by_level, refused_.begin(), std::plus{});
  }

  [[nodiscard]] const std::vector<std::uint64_t>& refused() const { return refused_; }
  [[nodiscard]] Outcome outcome() const { return outcome_; }
  [[nodiscard]] std::uint64_t questions() const { return questions_; }

private:
  static constexpr std::size_t cache_line = 64;

  const BuildOptions& options_;
  std::atomic<Outcome> outcome_ = Outcome::complete;
  // Written often, so kept off the line that every question reads.
  alignas(cache_line) std::atomic<std::size_t> nodes_ = 2;
  std::atomic<std::uint64_t> questions_ = 0;
  std::mutex reporting_;
  std::vector<std::uint64_t> refused_;
};

}  // namespace dodona::dd::detail
