#pragma once

#include <array>
#include <atomic>
#include <condition_variable>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

#include <dodona/dd/detail/cover/terms.hpp>

namespace dodona::dd::detail {

/// How many cubes and nogoods have been taken into account.
struct Known {
  std::size_t cubes = 0;
  std::size_t nogoods = 0;
};

/// The words with one prefix that were still open when `known` was all that was known.
struct OpenWords {
  std::vector<Terms::Block> prefix;
  std::size_t level = 0;  ///< The length of the prefix.
  Forest::Ref rest = Forest::nothing;
  Known known{};
};

/// What the threads of a cover share: all that they have learnt, and the work that waits.
class Ledger {
public:
  /// Open words, in a forest of their own.
  struct Task {
    OpenWords words;
    Forest forest;
  };

  explicit Ledger(std::size_t levels) : cubes(levels), nogoods(levels) {}

  void record(const Cube& cube, bool is_nogood, const Order& order) {
    const std::scoped_lock lock(mutex_);
    (is_nogood ? nogoods : cubes).add(cube, order);
  }

  /// Appends to a thread's own copies what they lack.
  void update(Terms& own_cubes, Terms& own_nogoods) {
    const std::scoped_lock lock(mutex_);
    while (own_cubes.size() < cubes.size()) own_cubes.add(cubes[own_cubes.size()]);
    while (own_nogoods.size() < nogoods.size()) own_nogoods.add(nogoods[own_nogoods.size()]);
  }

  void add(OpenWords words, const Forest& from) {
    Task task{std::move(words), Forest(from.levels())};
    task.forest.adopt(from, std::array{&task.words.rest});
    const std::scoped_lock lock(mutex_);
    tasks.push_back(std::move(task));
    starved_ = false;
    changed_.notify_one();
  }

  /// Waits for a task. Nothing once every thread has finished its own, or after close().
  std::optional<Task> take() {
    std::unique_lock lock(mutex_);
    starved_ = tasks.empty();
    changed_.wait(lock, [&] { return !tasks.empty() || busy_ == 0 || closed_; });
    if (tasks.empty() || closed_) return std::nullopt;
    ++busy_;
    std::optional<Task> task = std::move(tasks.back());
    tasks.pop_back();
    return task;
  }

  /// Ends a task. With `close`, no more are handed out.
  void finish(bool close) {
    const std::scoped_lock lock(mutex_);
    --busy_;
    closed_ = closed_ || close;
    changed_.notify_all();
  }

  [[nodiscard]] bool starved() const { return starved_.load(std::memory_order_relaxed); }

  // These may be read while no thread works.
  Terms cubes;
  Terms nogoods;
  std::vector<Task> tasks;

private:
  std::mutex mutex_;
  std::condition_variable changed_;
  std::size_t busy_ = 0;
  bool closed_ = false;
  std::atomic<bool> starved_ = false;
};

}  // namespace dodona::dd::detail
