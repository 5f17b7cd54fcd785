#pragma once

#include <deque>
#include <mutex>

#include <dodona/dd/detail/walk/unique_nodes.hpp>

namespace dodona::dd::detail {

/// The nodes whose subtrees have been handed to other threads, and that wait for their children.
class OpenNodes {
  struct Open;

public:
  /// Where a finished subtree's id goes. Without a parent it is the root.
  struct Edge {
    Open* parent = nullptr;
    bool value = false;
  };

  explicit OpenNodes(UniqueNodes& unique) : unique_(unique) {}

  /// Sets aside a node that still lacks `missing` children, and returns its 0-edge.
  Edge postpone(Level level, Node so_far, int missing, Edge edge) {
    const std::scoped_lock lock(mutex_);
    return {&open_.emplace_back(Open{level, so_far, missing, edge}), false};
  }

  /// Records a child, and interns each node above that it completes.
  void deliver(Edge edge, NodeId id) {
    const std::scoped_lock lock(mutex_);
    for (; edge.parent != nullptr; edge = edge.parent->edge) {
      edge.parent->node[edge.value] = id;
      if (--edge.parent->missing > 0) return;
      id = unique_.intern(edge.parent->level, edge.parent->node);
    }
    root_ = id;
  }

  [[nodiscard]] NodeId root() const { return root_; }

private:
  struct Open {
    Level level;
    Node node;
    int missing;
    Edge edge;
  };

  UniqueNodes& unique_;
  std::mutex mutex_;
  std::deque<Open> open_;
  NodeId root_ = no_node;
};

/// A task of the depth-first builder.
template <class State>
struct Subtree {
  State state;
  Level level{};
  OpenNodes::Edge edge{};
  /// `state` is still the parent's, and the 1-edge from it has yet to be asked about.
  bool unasked = false;
};

}  // namespace dodona::dd::detail
