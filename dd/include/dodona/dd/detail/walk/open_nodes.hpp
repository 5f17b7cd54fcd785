#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

#include <dodona/dd/detail/walk/unique_nodes.hpp>

namespace dodona::dd::detail {

/// The subtrees that wait for a thread, and the nodes above them that wait for their children.
template <class State>
class Agenda {
  struct Unfinished;

public:
  /// Where a finished subtree's id goes. Without a parent it is the root.
  struct Edge {
    Unfinished* parent = nullptr;
    bool value = false;
  };

  struct Task {
    State state;
    Level level;
    Edge edge;
    /// `state` is still the parent's, and the 1-edge from it has yet to be asked about.
    bool unasked = false;
  };

  Agenda(State root, UniqueNodes& unique) : unique_(unique) {
    add({std::move(root), Level{0}, {}});
  }

  /// Sets aside a node that still lacks `missing` children, and returns its 0-edge.
  Edge postpone(Level level, Node so_far, int missing, Edge edge) {
    const std::scoped_lock lock(mutex_);
    return {&unfinished_.emplace_back(Unfinished{level, so_far, missing, edge}), false};
  }

  void add(Task task) {
    const std::scoped_lock lock(mutex_);
    tasks_.push_back(std::move(task));
    starved_ = waiting_ > tasks_.size();
    changed_.notify_one();
  }

  /// Waits for a task: the deepest, which keeps the search depth-first. Nothing once all is done.
  std::optional<Task> take() {
    std::unique_lock lock(mutex_);
    starved_ = ++waiting_ > tasks_.size();
    changed_.wait(lock, [&] { return !tasks_.empty() || done_; });
    --waiting_;
    if (done_) return std::nullopt;
    std::optional<Task> task = std::move(tasks_.back());
    tasks_.pop_back();
    return task;
  }

  /// Whether a thread waits with nothing to do.
  [[nodiscard]] bool starved() const { return starved_.load(std::memory_order_relaxed); }

  /// Records a child, and interns each node above that it completes.
  void deliver(Edge edge, NodeId id) {
    const std::scoped_lock lock(mutex_);
    for (; edge.parent != nullptr; edge = edge.parent->edge) {
      edge.parent->node[edge.value] = id;
      if (--edge.parent->missing > 0) return;
      id = unique_.intern(edge.parent->level, edge.parent->node);
    }
    root_ = id;
    done_ = true;
    changed_.notify_all();
  }

  /// Sends every waiting thread home, after one of them has thrown.
  void abandon() { deliver({}, no_node); }

  [[nodiscard]] bool done() const { return done_; }
  [[nodiscard]] NodeId root() const { return root_; }

private:
  struct Unfinished {
    Level level;
    Node node;
    int missing;
    Edge edge;
  };

  UniqueNodes& unique_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<Task> tasks_;
  std::deque<Unfinished> unfinished_;
  std::size_t waiting_ = 0;
  std::atomic<bool> starved_ = false;
  std::atomic<bool> done_ = false;
  NodeId root_ = no_node;
};

}  // namespace dodona::dd::detail
