#pragma once

#include <algorithm>
#include <vector>

#include <dodona/dd/detail/layered/layer_compiler.hpp>
#include <dodona/dd/detail/search/fringe.hpp>

namespace dodona::dd::detail {

/// One thread's restricted and relaxed diagrams. Of each, it keeps only the best path to each node.
template <class G>
class BoundingDiagrams {
public:
  using P = typename G::Problem;
  using Value = typename G::Value;
  using Task = Subproblem<G>;

  BoundingDiagrams(P& problem, const Order& order, Fringe<G>& fringe)
      : problem_(problem),
        order_(order),
        fringe_(fringe),
        options_(BuildOptions{}.charged_to(fringe.budget)),
        monitor_(options_),
        compiler_(problem, problem, equal_states_, order, alone_, monitor_) {}

  [[nodiscard]] const typename Fringe<G>::Keys& keys() const { return compiler_.merger.keys(); }
  [[nodiscard]] std::uint64_t work() const { return monitor_.work(); }

  /// The restricted diagram: offers its best solution, and returns its last exact level as new
  /// subproblems, or none if it was exact throughout. Throws Stopped.
  std::vector<Task> restrict(const Task& task, std::size_t width) {
    std::vector<Task> cutset;
    start({&task, 1});
    while (expand()) {
      drop_dominated();
      drop_queued();
      if (ranked_.size() > width && cutset.empty()) cutset = exact_cutset(task);
      keep_best(width);
    }
    offer_best(task);
    return cutset;
  }

  /// A restricted diagram that relies on no other subproblem, and makes none. Offers its best
  /// solution, and says whether it was exact. Throws Stopped.
  bool probe(const Task& task, std::size_t width) {
    bool exact = true;
    start({&task, 1});
    while (expand()) {
      drop_dominated();
      exact = exact && ranked_.size() <= width;
      keep_best(width);
    }
    offer_best(task);
    return exact;
  }

  /// The relaxed diagram below a cutset: lowers their ceilings, or drops them all.
  void relax(std::vector<Task>& cutset, std::size_t width) {
    if (cutset.empty()) return;
    start(cutset);
    while (expand()) descend(width, Narrowing::relax);
    if (ranked_.empty()) return cutset.clear();
    for (Task& task : cutset) task.ceiling = std::min(task.ceiling, {false, below_[0].value});
  }

private:
  /// The last edge of a path.
  struct Link {
    std::uint32_t parent = 0;
    int value = 0;
  };

  /// The best path to a node.
  struct Path {
    Value value{};
    Value promise{};  ///< With the node's bound, if there is one.
    Link link{};
    bool reached = false;
  };

  void start(std::span<const Task> tasks) {
    compiler_.level = tasks.front().level;
    compiler_.current.clear();
    paths_.clear();
    links_.clear();
    for (const Task& task : tasks) {
      compiler_.current.push_back({task.state});
      paths_.push_back({task.value});
    }
  }

  void keep_best(std::size_t width) {
    descend(width, Narrowing::restrict);
    std::ranges::transform(paths_, std::back_inserter(links_.emplace_back()), &Path::link);
  }

  void offer_best(const Task& task) {
    if (ranked_.empty()) return;
    fringe_.offer(below_[0].value,
                  prefix_of(task, below_[0].link, depth_below()).assignment(order_));
  }

  /// Lists the children that may still beat the incumbent. False if there is none, or if that is
  /// the terminal.
  bool expand() {
    const auto& at = compiler_;
    const LevelEdges& edges = compiler_.expand();
    if (monitor_.must_stop()) throw Stopped{};
    below_.assign(at.at_last_level() ? 1 : at.next.size(), {});
    const Variable variable = order_[at.level];
    const std::int64_t lowest = domain_of<EdgeOf<P>>(problem_, variable).low;
    for (const auto [parent, offset, child] : edges.edges) {
      const EdgeOf<P> edge{at.level, variable,
                           static_cast<decltype(EdgeOf<P>::value)>(lowest + offset)};
      const Value value = paths_[parent].value + G::score(problem_, at.current[parent].state, edge);
      if (!below_[child].reached || value > below_[child].value)
        below_[child] = {value, value, {parent, edge.value}, true};
    }

    const std::optional<Value> floor =
        G::bounded || at.at_last_level() ? fringe_.incumbent() : std::nullopt;
    ranked_.clear();
    for (NodeId node; node < below_.size() && below_[node].reached; ++node) {
      if (!at.at_last_level()) add_bound(node);
      if (!floor || below_[node].promise > *floor) ranked_.push_back(node);
    }
    return !ranked_.empty() && !at.at_last_level();
  }

  void add_bound(NodeId node) {
    if constexpr (G::bounded) {
      if (monitor_.must_stop()) throw Stopped{};
      below_[node].promise += G::bound(problem_, state_of(node), compiler_.below());
    }
  }

  [[nodiscard]] const typename P::State& state_of(NodeId child) const {
    return compiler_.next[child].state;
  }

  /// Compares each state with a few of its class that are just above it in value.
  void drop_dominated() {
    if constexpr (Dominance<P>) {
      struct Entry {
        std::uint64_t group;
        Value value;
        NodeId node;
      };
      std::vector<Entry> entries;
      entries.reserve(ranked_.size());
      for (const NodeId node : ranked_)
        entries.push_back({dominance_class(problem_, state_of(node)), below_[node].value, node});
      std::ranges::sort(entries, [](const Entry& a, const Entry& b) {
        return a.group != b.group ? a.group < b.group : a.value > b.value;
      });
      ranked_.clear();
      for (std::size_t i = 0, in_group = 0; i < entries.size(); ++i) {
        if (i > 0 && entries[i].group != entries[i - 1].group) in_group = 0;
        const auto dominates = [&](NodeId better) {
          return detail::dominates(problem_, state_of(better), state_of(entries[i].node));
        };
        const auto rivals = std::span(ranked_).last(std::min(in_group, dominance_window<P>));
        if (std::ranges::any_of(rivals, dominates)) continue;
        ranked_.push_back(entries[i].node);
        ++in_group;
      }
    }
  }

  /// Drops the states that another subproblem dominates.
  void drop_queued() {
    if constexpr (KeyedDominance<P>) {
      const ParetoFronts<G>& fronts = fringe_.fronts(compiler_.level.next());
      std::erase_if(ranked_, [&](NodeId node) {
        return fronts.covers(problem_, state_of(node), below_[node].value);
      });
    }
  }

  /// Moves on with the most promising children.
  void descend(std::size_t width, Narrowing narrowing) {
    if (ranked_.size() > width) {
      std::nth_element(ranked_.begin(), ranked_.begin() + static_cast<std::ptrdiff_t>(width - 1),
                       ranked_.end(), [&](NodeId left, NodeId right) {
                         const Path& a = below_[left];
                         const Path& b = below_[right];
                         return a.promise > b.promise ||
                                (a.promise == b.promise && a.value > b.value);
                       });
    }
    const std::vector<NodeId> renamed = compiler_.descend(ranked_, width, narrowing);
    paths_.assign(compiler_.current.size(), {});
    for (const NodeId node : ranked_) {
      if (renamed[node] == no_node) break;
      Path& kept = paths_[renamed[node]];
      if (!kept.reached || below_[node].value > kept.value) kept = below_[node];
    }
  }

  [[nodiscard]] std::size_t depth_below() const { return links_.size() + 1; }

  /// Through `link`, which leads to a node `depth` levels below the task.
  [[nodiscard]] Prefix prefix_of(const Task& task, Link link, std::size_t depth) const {
    Prefix prefix{task.prefix, std::vector<int>(depth)};
    while (depth-- > 0) {
      prefix.values[depth] = link.value;
      if (depth > 0) link = links_[depth - 1][link.parent];
    }
    return prefix;
  }

  /// The current level. The task's own root would be no progress, and its children are exact too.
  [[nodiscard]] std::vector<Task> exact_cutset(const Task& task) const {
    std::vector<Task> tasks;
    const auto add = [&](const typename P::State& state, const Path& path, std::size_t depth) {
      tasks.push_back({state, Level{task.level + depth}, path.value,
                       std::min(task.ceiling, Ceiling<Value>{!G::bounded, path.promise}),
                       std::make_shared<const Prefix>(prefix_of(task, path.link, depth))});
    };
    if (links_.empty()) {
      for (const NodeId node : ranked_) add(state_of(node), below_[node], depth_below());
    } else {
      for (std::size_t i = 0; i < paths_.size(); ++i)
        add(compiler_.current[i].state, paths_[i], links_.size());
    }
    return tasks;
  }

  const P& problem_;
  const Order& order_;
  Fringe<G>& fringe_;
  EqualStates equal_states_;
  Threads alone_;
  BuildOptions options_;
  Monitor monitor_;
  LayerCompiler<P, P, EqualStates, EdgeOf<P>> compiler_;
  std::vector<Path> paths_;               ///< To each node of the current level.
  std::vector<Path> below_;               ///< To each of the next.
  std::vector<NodeId> ranked_;            ///< Those of the next that are still worth following.
  std::vector<std::vector<Link>> links_;  ///< For each level below the task, and each of its nodes.
};

}  // namespace dodona::dd::detail
