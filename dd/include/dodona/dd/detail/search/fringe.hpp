#pragma once

#include <algorithm>
#include <memory>
#include <mutex>
#include <set>
#include <vector>

#include <dodona/dd/detail/search/dominance.hpp>
#include <dodona/dd/detail/search/goal.hpp>
#include <dodona/dd/detail/step.hpp>
#include <dodona/dd/detail/store/id_table.hpp>
#include <dodona/dd/detail/threads/work_queue.hpp>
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

  /// By variable, of one that has every level.
  [[nodiscard]] Assignment assignment(const Order& order) const {
    Assignment all(order.size());
    std::size_t level = order.size();
    for (const Prefix* part = this; part != nullptr; part = part->before.get()) {
      for (auto one = part->values.rbegin(); one != part->values.rend(); ++one)
        all[order[Level{--level}]] = *one;
    }
    return all;
  }
};

template <class G>
struct Subproblem {
  typename G::State state;
  Level level;
  typename G::Value value;
  Ceiling<typename G::Value> ceiling;
  std::shared_ptr<const Prefix> prefix;

  friend bool operator<(const Subproblem& a, const Subproblem& b) {
    return a.ceiling < b.ceiling || (!(b.ceiling < a.ceiling) && a.value < b.value);
  }
};

/// What the threads of a search share: the open subproblems, the most promising first, and the
/// best solution.
template <class G>
class Fringe {
public:
  using P = typename G::Problem;
  using Value = typename G::Value;
  using Task = Subproblem<G>;
  using Options = SearchOptions<typename G::Total>;
  using Keys = StateKeys<typename P::State>;

  Fringe(Task root, const Order& order, const Options& options)
      : budget({.stop = options.stop, .nodes = options.max_nodes}),
        options_(options),
        seen_(order.size() + 1) {
    add(std::move(root));
    update_bound();
  }

  /// Whether a task that was taken can still beat the incumbent.
  bool begin(const Task& task) {
    const std::scoped_lock lock(mutex_);
    const bool promising = task.ceiling.above(best_.value);
    best_.subproblems += promising ? 1 : 0;
    return promising;
  }

  /// Puts `parts` in the place of a task that was taken. One that is not replaced stays in the
  /// bound.
  void replace(const Task& task, std::vector<Task> parts, const P& problem, const Keys& keys) {
    const std::scoped_lock lock(mutex_);
    for (Task& part : parts) {
      if (!part.ceiling.above(best_.value) || !is_new(part, keys)) continue;
      if constexpr (KeyedDominance<P>) {
        if (fronts(part.level).covers(problem, part.state, part.value)) continue;
        seen_[part.level].fronts.add(problem, part.state, part.value);
      }
      add(std::move(part));
    }
    ceilings_.erase(ceilings_.find(task.ceiling));
    best_.questions = budget.work();
    if (update_bound()) report();
    if (options_.effort && !ceilings_.empty()) options_.effort({budget.work(), budget.nodes()});
  }

  void offer(const Value& value, const Assignment& solution) {
    const std::scoped_lock lock(mutex_);
    if (best_.value && value <= *best_.value) return;
    best_.value = value;
    best_.solution = solution;
    update_bound();
    report();
  }

  /// Ends the search, since the incumbent is known to be the best.
  void settle() {
    const std::scoped_lock lock(mutex_);
    settled_ = true;
    queue.close();
    if (update_bound()) report();
  }

  [[nodiscard]] bool settled() const { return settled_; }
  [[nodiscard]] const ParetoFronts<G>& fronts(Level level) const { return seen_[level].fronts; }
  [[nodiscard]] std::optional<Value> incumbent() {
    const std::scoped_lock lock(mutex_);
    return best_.value;
  }
  [[nodiscard]] Optimum<typename G::Total> result() {
    if (best_.value && !G::total(*best_.value))
      throw std::overflow_error("the optimum does not fit its type");
    best_.outcome = settled_ ? Outcome::complete : budget.outcome();
    return G::shown(best_);
  }

  Budget budget;
  WorkQueue<Task> queue;

private:
  struct Seen {
    IdTable table;
    std::vector<std::pair<typename P::State, Value>> states;
    ParetoFronts<G> fronts;
  };

  void report() const {
    if (options_.progress) options_.progress(G::shown(best_));
  }

  void add(Task task) {
    ceilings_.insert(task.ceiling);
    queue.add(std::move(task));
  }

  /// False if its state has been queued before, with no less gained.
  bool is_new(const Task& task, const Keys& keys) {
    auto& states = seen_[task.level].states;
    const NodeId id = seen_[task.level].table.find_or_add(
        mix(0, keys.hash(task.state)),
        [&](NodeId at) { return keys.equal(states[at].first, task.state); });
    if (id < states.size())
      return std::exchange(states[id].second, std::max(states[id].second, task.value)) < task.value;
    states.emplace_back(task.state, task.value);
    budget.add_nodes(1);
    return true;
  }

  bool update_bound() {
    std::optional<Value> bound = best_.value;
    if (!settled_ && !ceilings_.empty() && ceilings_.rbegin()->above(bound)) {
      bound = ceilings_.rbegin()->value;
      if (ceilings_.rbegin()->unknown) bound.reset();
    }
    return std::exchange(best_.bound, bound) != bound;
  }

  const Options& options_;
  std::mutex mutex_;
  std::multiset<Ceiling<Value>> ceilings_;  ///< Of the tasks that wait or are under way.
  std::vector<Seen> seen_;
  Optimum<Value> best_;
  std::atomic<bool> settled_ = false;
};

}  // namespace dodona::dd::detail
