#pragma once

#include <algorithm>
#include <condition_variable>
#include <memory>
#include <mutex>
#include <set>
#include <vector>

#include <dodona/dd/detail/step.hpp>
#include <dodona/dd/detail/store/id_table.hpp>
#include <dodona/dd/optimum.hpp>

namespace dodona::dd::detail {

/// An upper bound, which may be unknown.
template <class Value>
struct Ceiling {
  bool unknown = true;
  Value value{};

  [[nodiscard]] bool above(const std::optional<Value>& floor) const {
    return unknown || !floor || value > *floor;
  }
  friend bool operator<(const Ceiling& a, const Ceiling& b) {
    return !a.unknown && (b.unknown || a.value < b.value);
  }
};

/// The values of the first levels. Subproblems share what they have in common.
struct Prefix {
  std::shared_ptr<const Prefix> before;
  std::vector<int> values;
};

template <class P>
struct Subproblem {
  typename P::State state;
  Level level;
  GainOf<P> value;
  Ceiling<GainOf<P>> ceiling;
  std::shared_ptr<const Prefix> prefix;

  friend bool operator<(const Subproblem& a, const Subproblem& b) {
    return a.ceiling < b.ceiling || (!(b.ceiling < a.ceiling) && a.value < b.value);
  }
};

/// What the threads of a search share: the open subproblems, the most promising first, and the
/// best solution.
template <class P>
class Subproblems {
public:
  using Value = GainOf<P>;
  using Task = Subproblem<P>;

  Subproblems(const Order& order, const SearchOptions<Value>& options)
      : order_(order), options_(options), seen_(order.size() + 1) {}

  /// Waits for one. Nothing once all is done.
  std::optional<Task> take() {
    std::unique_lock lock(mutex_);
    const auto promising = [&] {
      return !open_.empty() && open_.front().ceiling.above(best_.value);
    };
    changed_.wait(lock, [&] { return !best_.complete() || promising() || taken_.empty(); });
    if (!best_.complete() || !promising()) return std::nullopt;
    std::pop_heap(open_.begin(), open_.end());
    std::optional<Task> task = std::move(open_.back());
    open_.pop_back();
    taken_.insert(task->ceiling);
    ++best_.subproblems;
    return task;
  }

  void begin(Task root) {
    open_.push_back(std::move(root));
    update_bound();
  }

  /// Puts `parts` in the place of a task that was taken.
  void replace(const Task& task, std::vector<Task> parts, std::uint64_t questions) {
    const std::scoped_lock lock(mutex_);
    for (Task& part : parts) {
      if (!part.ceiling.above(best_.value) || !is_new(part)) continue;
      open_.push_back(std::move(part));
      std::push_heap(open_.begin(), open_.end());
    }
    taken_.erase(taken_.find(task.ceiling));
    best_.questions += questions;
    if (remembered_ > options_.max_nodes) best_.outcome = Outcome::node_limit;
    changed_.notify_all();
    if (update_bound() && options_.progress) options_.progress(best_);
  }

  /// Ends the search. The tasks that were taken still count for the bound.
  void abandon() {
    const std::scoped_lock lock(mutex_);
    best_.outcome = Outcome::stopped;
    changed_.notify_all();
  }

  void offer(const Value& value, const Prefix& path) {
    const std::scoped_lock lock(mutex_);
    if (best_.value && value <= *best_.value) return;
    best_.value = value;
    best_.solution.resize(order_.size());
    std::size_t level = order_.size();
    for (const Prefix* part = &path; part != nullptr; part = part->before.get()) {
      for (auto one = part->values.rbegin(); one != part->values.rend(); ++one)
        best_.solution[order_[Level{--level}]] = *one;
    }
    update_bound();
    if (options_.progress) options_.progress(best_);
  }

  [[nodiscard]] std::optional<Value> incumbent() {
    const std::scoped_lock lock(mutex_);
    return best_.value;
  }
  [[nodiscard]] const Optimum<Value>& best() const { return best_; }

private:
  struct Seen {
    IdTable table;
    std::vector<std::pair<typename P::State, Value>> states;
  };

  /// False if its state has been queued before, with no less gained.
  bool is_new(const Task& task) {
    auto& states = seen_[task.level].states;
    const NodeId id = seen_[task.level].table.find_or_add(
        mix(0, EqualStates::hash(task.state)),
        [&](NodeId at) { return EqualStates::equal(states[at].first, task.state); });
    if (id < states.size())
      return std::exchange(states[id].second, std::max(states[id].second, task.value)) < task.value;
    states.emplace_back(task.state, task.value);
    ++remembered_;
    return true;
  }

  bool update_bound() {
    std::optional<Value> bound = best_.value;
    bool unknown = false;
    const auto include = [&](const Ceiling<Value>& ceiling) {
      unknown = unknown || ceiling.unknown;
      if (ceiling.above(bound)) bound = ceiling.value;
    };
    if (!open_.empty()) include(open_.front().ceiling);
    if (!taken_.empty()) include(*taken_.rbegin());
    if (unknown) bound.reset();
    return std::exchange(best_.bound, bound) != bound;
  }

  const Order& order_;
  const SearchOptions<Value>& options_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<Task> open_;  ///< A heap.
  std::multiset<Ceiling<Value>> taken_;
  std::vector<Seen> seen_;
  std::size_t remembered_ = 0;
  Optimum<Value> best_;
};

}  // namespace dodona::dd::detail
