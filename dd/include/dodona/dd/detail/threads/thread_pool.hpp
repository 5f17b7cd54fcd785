#pragma once

#include <algorithm>
#include <cstddef>

#ifdef DODONA_WITH_TBB
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>
#else
#include <atomic>
#include <future>
#include <thread>
#include <vector>
#endif

#include <dodona/dd/detail/threads/threads.hpp>

namespace dodona::dd::detail {

#ifdef DODONA_WITH_TBB

/// Runs loops on a fixed number of oneTBB threads.
class ThreadPool final : public Threads {
public:
  /// At most `wanted` threads, and no more than there are cores. 0 takes every core.
  explicit ThreadPool(std::size_t wanted)
      : size_(wanted == 1 ? 1 : std::min(wanted - 1, cores() - 1) + 1),
        arena_(static_cast<int>(size_)) {}

  [[nodiscard]] std::size_t size() const override { return size_; }

  void for_each(std::size_t count, const Job& job) override {
    arena_.execute([&] {
      const auto run = [&](std::size_t i) {
        const auto thread = static_cast<std::size_t>(tbb::this_task_arena::current_thread_index());
        // A job that waits on parallel work of its own must not pick up a second job meanwhile.
        tbb::this_task_arena::isolate([&] { job(thread, i); });
      };
      tbb::parallel_for(std::size_t{0}, count, run, tbb::simple_partitioner{});
    });
  }

private:
  static std::size_t cores() { return static_cast<std::size_t>(tbb::info::default_concurrency()); }

  std::size_t size_;
  tbb::task_arena arena_;
};

#else

/// The same contract on standard threads, for builds without oneTBB and for the thread sanitizer,
/// which cannot see the synchronisation inside a packaged oneTBB.
class ThreadPool final : public Threads {
public:
  explicit ThreadPool(std::size_t wanted)
      : size_(wanted != 0 ? wanted : std::max(1U, std::thread::hardware_concurrency())) {}

  [[nodiscard]] std::size_t size() const override { return size_; }

  void for_each(std::size_t count, const Job& job) override {
    std::atomic<std::size_t> next = 0;
    const auto work = [&](std::size_t thread) {
      for (std::size_t i = next++; i < count; i = next++) job(thread, i);
    };
    std::vector<std::future<void>> helpers;
    for (std::size_t thread = 1; thread < std::min(size_, count); ++thread) {
      helpers.push_back(std::async(std::launch::async, work, thread));
    }
    work(0);
    for (auto& helper : helpers) helper.get();
  }

private:
  std::size_t size_;
};

#endif

}  // namespace dodona::dd::detail
