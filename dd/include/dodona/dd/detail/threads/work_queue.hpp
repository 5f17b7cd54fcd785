#pragma once

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

#include <dodona/dd/detail/threads/monitor.hpp>
#include <dodona/dd/detail/threads/thread_pool.hpp>
#include <dodona/dd/detail/threads/workers.hpp>

namespace dodona::dd::detail {

/// The tasks that wait for a thread. A task may add others. The greatest goes first if tasks have
/// an order, and otherwise the newest, which keeps a search depth-first.
template <class Task>
class WorkQueue {
public:
  void add(Task task) {
    const std::scoped_lock lock(mutex_);
    tasks_.push_back(std::move(task));
    if constexpr (ordered) std::push_heap(tasks_.begin(), tasks_.end());
    starved_ = idle_ > tasks_.size();
    changed_.notify_one();
  }

  /// Waits for a task. Nothing once all are finished, or after close().
  std::optional<Task> take() {
    std::unique_lock lock(mutex_);
    starved_ = ++idle_ > tasks_.size();
    changed_.wait(lock, [&] { return !tasks_.empty() || busy_ == 0 || closed_; });
    --idle_;
    if (over()) return std::nullopt;
    if constexpr (ordered) std::pop_heap(tasks_.begin(), tasks_.end());
    std::optional<Task> task = std::move(tasks_.back());
    tasks_.pop_back();
    ++busy_;
    return task;
  }

  /// Ends a task that was taken.
  void finish() {
    const std::scoped_lock lock(mutex_);
    if (--busy_ == 0) changed_.notify_all();
  }

  void close() {
    const std::scoped_lock lock(mutex_);
    closed_ = true;
    changed_.notify_all();
  }

  /// Whether a thread waits with nothing to do.
  [[nodiscard]] bool starved() const { return starved_.load(std::memory_order_relaxed); }

  // These two are for when no thread works.
  [[nodiscard]] bool over() const { return tasks_.empty() || closed_; }
  std::vector<Task>& left() { return tasks_; }

private:
  static constexpr bool ordered = requires(const Task& a, const Task& b) { a < b; };

  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<Task> tasks_;
  std::size_t idle_ = 0;
  std::size_t busy_ = 0;
  bool closed_ = false;
  std::atomic<bool> starved_ = false;
};

/// One thread's run of tasks, which may have to end at some time on the budget's clock.
template <class Task>
struct Shift {
  WorkQueue<Task>& queue;
  const Budget& budget;
  double end = HUGE_VAL;
  bool busy = false;

  /// If so, the thread should put the rest of its task back.
  [[nodiscard]] bool over() const { return end < HUGE_VAL && budget.seconds() > end; }

  std::optional<Task> next() {
    if (busy) queue.finish();
    std::optional<Task> task = over() ? std::nullopt : queue.take();
    busy = task.has_value();
    return task;
  }
};

/// Empties `queue` by `work(oracle, shift)`: first on this thread, and then on all of them.
template <class Task, class Oracle, class Work>
void work_through(WorkQueue<Task>& queue, Oracle& oracle, Budget& budget, std::size_t threads,
                  const Work& work) {
  // Starting a thread and warming its oracle takes milliseconds, which a short build never regains.
  // This is a time, since questions cost from nanoseconds to seconds, and it changes no result.
  constexpr double seconds_alone = 0.008;
  const auto run = [&](Oracle& own, double end) {
    try {
      work(own, Shift<Task>{queue, budget, end});
    } catch (...) {
      budget.stop();
      queue.close();
      throw;
    }
  };
  run(oracle, threads == 1 ? HUGE_VAL : seconds_alone);
  if (queue.over()) return;
  ThreadPool pool(threads);
  Workers workers(oracle, pool);
  workers.for_each(workers.size(), [&](Oracle& own, std::size_t /*seat*/) { run(own, HUGE_VAL); });
  workers.join();
}

}  // namespace dodona::dd::detail
