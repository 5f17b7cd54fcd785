#pragma once

#include <algorithm>
#include <vector>

#include <dodona/core/stopped.hpp>
#include <dodona/dd/detail/search/fringe.hpp>

namespace dodona::dd::detail {

/// Takes one subproblem to the last level within a width, keeping the best path to each state.
template <class P>
class Diver {
public:
  using Value = GainOf<P>;
  using Task = Subproblem<P>;

  Diver(P& problem, const Order& order, Subproblems<P>& shared, std::stop_token stop)
      : problem_(problem), order_(order), shared_(shared), stop_(std::move(stop)) {}

  /// The restricted diagram: offers its best solution, and returns its last exact level as new
  /// subproblems, or none if it was exact throughout. Throws Stopped.
  std::vector<Task> restrict(const Task& task, std::size_t width) {
    std::vector<Task> cutset;
    links_.clear();
    level_.assign(1, {task.state, task.value});
    for (Level at = task.level; at < order_.size() && !level_.empty(); ++at) {
      expand(at);
      drop_dominated();
      const bool too_wide = next_.size() > width && at.next() < order_.size();
      // Its own root would be no progress, and the children of an exact level are exact too.
      if (too_wide && cutset.empty() && at > task.level) cutset = as_tasks(task, level_);
      if (too_wide && cutset.empty()) cutset = as_tasks(task, next_, 1);
      if (too_wide) next_.erase(put_best_first(width), next_.end());
      level_.swap(next_);
      std::ranges::transform(level_, std::back_inserter(links_.emplace_back()), &Entry::link);
    }
    if (level_.empty()) return cutset;
    const auto best = std::ranges::max_element(level_, {}, &Entry::value);
    shared_.offer(best->value, path_to(task, best->link, links_.size()));
    return cutset;
  }

  /// The relaxed diagram below a cutset: lowers their ceilings, or drops them all.
  void relax(std::vector<Task>& cutset, std::size_t width) requires Relaxation<P> {
    if (cutset.empty()) return;
    level_.clear();
    for (const Task& task : cutset) level_.push_back({task.state, task.value});
    for (Level at = cutset.front().level; at < order_.size() && !level_.empty(); ++at) {
      expand(at);
      if (next_.size() > width) {
        const auto rest = put_best_first(width - 1);
        for (const Entry& other : std::span(rest + 1, next_.end())) {
          problem_.merge(rest->state, other.state);
          rest->value = std::max(rest->value, other.value);
        }
        next_.erase(rest + 1, next_.end());
      }
      level_.swap(next_);
    }
    if (level_.empty()) return cutset.clear();
    const Ceiling<Value> most{false, std::ranges::max_element(level_, {}, &Entry::value)->value};
    for (Task& task : cutset) task.ceiling = std::min(task.ceiling, most);
  }

  std::uint64_t take_questions() { return std::exchange(questions_, 0); }

private:
  /// The last edge of the best path to a state.
  struct Link {
    std::uint32_t parent = 0;
    int value = 0;
  };
  struct Entry {
    typename P::State state;
    Value value;
    Link link{};
    Value promise{};  ///< With its bound, if there is one.
  };

  /// Fills `next_` with the children that may still beat the incumbent.
  void expand(Level at) {
    const bool last = at.next() == order_.size();
    typename P::State child = level_.front().state;
    next_.clear();
    table_.reset(2 * level_.size());
    for (std::uint32_t i = 0; i < level_.size(); ++i) {
      Stopped::throw_if(stop_);
      const Entry& parent = level_[i];
      for_each_edge(problem_, parent.state, at, order_[at], [&](EdgeOf<P> edge) {
        ++questions_;
        if (!step(problem_, problem_, parent.state, edge, child) ||
            (last && !accepts(problem_, child)))
          return;
        reach(child, parent.value + problem_.gain(parent.state, edge), {i, edge.value});
      });
    }
    for (Entry& entry : next_) {
      entry.promise = entry.value;
      if constexpr (Bounding<P>) {
        if (!last)
          entry.promise += problem_.bound(entry.state, {at.next(), order_.variables(at.next())});
      }
    }
    if (const std::optional<Value> floor = shared_.incumbent(); floor && (Bounding<P> || last))
      std::erase_if(next_, [&](const Entry& entry) { return entry.promise <= *floor; });
  }

  void reach(const typename P::State& state, Value value, Link link) {
    const NodeId id = table_.find_or_add(mix(0, EqualStates::hash(state)), [&](NodeId at) {
      return EqualStates::equal(next_[at].state, state);
    });
    if (id == next_.size()) {
      next_.push_back({state, std::move(value), link});
    } else if (value > next_[id].value) {
      next_[id].value = std::move(value);
      next_[id].link = link;
    }
  }

  /// Compares each state with a few of those just above it in value, which keeps this near linear.
  void drop_dominated() {
    if constexpr (Dominance<P>) {
      constexpr std::ptrdiff_t compared = 8;
      std::sort(next_.begin(), next_.end(),
                [](const Entry& a, const Entry& b) { return a.value > b.value; });
      auto kept = next_.begin();
      for (Entry& entry : next_) {
        const auto dominates = [&](const Entry& better) {
          return problem_.dominates(better.state, entry.state);
        };
        if (std::none_of(kept - std::min(compared, kept - next_.begin()), kept, dominates))
          std::swap(*kept++, entry);
      }
      next_.erase(kept, next_.end());
    }
  }

  /// Returns where the rest begin.
  auto put_best_first(std::size_t count) {
    const auto rest = next_.begin() + static_cast<std::ptrdiff_t>(count);
    std::nth_element(next_.begin(), rest, next_.end(), [](const Entry& a, const Entry& b) {
      return a.promise > b.promise || (a.promise == b.promise && a.value > b.value);
    });
    return rest;
  }

  /// Through `link`, which leads to a state `depth` levels below the task.
  [[nodiscard]] Prefix path_to(const Task& task, Link link, std::size_t depth) const {
    Prefix path{task.prefix, std::vector<int>(depth)};
    while (depth-- > 0) {
      path.values[depth] = link.value;
      if (depth > 0) link = links_[depth - 1][link.parent];
    }
    return path;
  }

  /// `entries` lie `further` below the last level that has links.
  [[nodiscard]] std::vector<Task> as_tasks(const Task& task, const std::vector<Entry>& entries,
                                           std::size_t further = 0) const {
    const std::size_t depth = links_.size() + further;
    std::vector<Task> tasks;
    tasks.reserve(entries.size());
    for (const Entry& entry : entries) {
      tasks.push_back({entry.state, Level{task.level + depth}, entry.value,
                       std::min(task.ceiling, Ceiling<Value>{!Bounding<P>, entry.promise}),
                       std::make_shared<const Prefix>(path_to(task, entry.link, depth))});
    }
    return tasks;
  }

  P& problem_;
  const Order& order_;
  Subproblems<P>& shared_;
  std::stop_token stop_;
  std::vector<Entry> level_;
  std::vector<Entry> next_;
  std::vector<std::vector<Link>>
      links_;  ///< For each level below the task, and each of its states.
  IdTable table_;
  std::uint64_t questions_ = 0;
};

}  // namespace dodona::dd::detail
