#pragma once

#include <algorithm>
#include <vector>

#include <dodona/dd/detail/layered/layer_compiler.hpp>
#include <dodona/dd/detail/search/fringe.hpp>

namespace dodona::dd::detail {

/// One thread's restricted and relaxed diagrams. Of each, it keeps only the best path to each node.
template <class P>
class BoundingDiagrams {
public:
  using Value = GainOf<P>;
  using Task = Subproblem<P>;

  BoundingDiagrams(P& problem, const Order& order, Fringe<P>& fringe)
      : problem_(problem),
        order_(order),
        fringe_(fringe),
        options_(BuildOptions{}.charged_to(fringe.budget)),
        monitor_(options_),
        compiler_(problem, problem, equal_states_, order, alone_, monitor_) {}

  [[nodiscard]] const typename Fringe<P>::Keys& keys() const { return compiler_.merger.keys(); }

  /// The restricted diagram: offers its best solution, and returns its last exact level as new
  /// subproblems, or none if it was exact throughout. Throws Stopped.
  std::vector<Task> restrict(const Task& task, std::size_t width) {
    std::vector<Task> cutset;
    start({&task, 1});
    while (expand()) {
      drop_dominated();
      if (ranked_.size() > width && cutset.empty()) cutset = exact_cutset(task);
      descend(width, Narrowing::restrict);
      std::ranges::transform(paths_, std::back_inserter(links_.emplace_back()), &Path::link);
    }
    if (!ranked_.empty())
      fringe_.offer(below_[0].value, prefix_of(task, below_[0].link, depth_below()));
    return cutset;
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
      const Value value = paths_[parent].value + problem_.gain(at.current[parent].state, edge);
      if (!below_[child].reached || value > below_[child].value)
        below_[child] = {value, value, {parent, edge.value}, true};
    }

    const std::optional<Value> floor =
        Bounding<P> || at.at_last_level() ? fringe_.incumbent() : std::nullopt;
    ranked_.clear();
    for (NodeId node; node < below_.size() && below_[node].reached; ++node) {
      if (!at.at_last_level()) add_bound(node);
      if (!floor || below_[node].promise > *floor) ranked_.push_back(node);
    }
    return !ranked_.empty() && !at.at_last_level();
  }

  void add_bound(NodeId node) {
    if constexpr (Bounding<P>) {
      if (monitor_.must_stop()) throw Stopped{};
      below_[node].promise += problem_.bound(state_of(node), compiler_.below());
    }
  }

  [[nodiscard]] const typename P::State& state_of(NodeId child) const {
    return compiler_.next[child].state;
  }

  /// Compares each state with a few of those just above it in value, which keeps this near linear.
  void drop_dominated() {
    if constexpr (Dominance<P>) {
      constexpr std::ptrdiff_t compared = 8;
      std::sort(ranked_.begin(), ranked_.end(),
                [&](NodeId a, NodeId b) { return below_[a].value > below_[b].value; });
      auto kept = ranked_.begin();
      for (const NodeId node : ranked_) {
        const auto dominates = [&](NodeId better) {
          return problem_.dominates(state_of(better), state_of(node));
        };
        if (std::none_of(kept - std::min(compared, kept - ranked_.begin()), kept, dominates))
          *kept++ = node;
      }
      ranked_.erase(kept, ranked_.end());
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
                       std::min(task.ceiling, Ceiling<Value>{!Bounding<P>, path.promise}),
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
  Fringe<P>& fringe_;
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
