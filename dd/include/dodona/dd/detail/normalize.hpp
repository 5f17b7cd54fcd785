#pragma once

#include <stdexcept>
#include <utility>
#include <vector>

#include <dodona/dd/detail/id_table.hpp>

namespace dodona::dd::detail {

/// Bottom-up: drops the nodes from which no word continues and, with `merge`, isomorphic ones.
/// Returns the root's new id.
inline NodeId sweep_up(Layers& layers, NodeId root, bool merge) {
  std::vector<NodeId> renamed{true_terminal};
  std::vector<NodeId> next;
  std::vector<Node> kept;
  IdTable table;
  const auto rename = [&](NodeId id) {
    if (id == no_node) return no_node;
    if (id >= renamed.size()) throw std::invalid_argument("an edge leads to a missing node");
    return renamed[id];
  };
  for (auto level = layers.rbegin(); level != layers.rend(); ++level) {
    next.clear();
    kept.clear();
    if (merge) table.reset(level->size());
    for (const Node old : *level) {
      const Node node{rename(old.low), rename(old.high)};
      if (merge || node.dead()) {
        next.push_back(intern(table, kept, node));
      } else {
        next.emplace_back(kept.size());
        kept.push_back(node);
      }
    }
    *level = std::vector<Node>(kept);
    renamed.swap(next);
  }
  return rename(root);
}

/// Top-down: drops unreachable nodes and numbers the rest by the first prefix that reaches them,
/// so that a diagram does not show how, or on how many threads, it was built.
inline void sweep_down(Layers& layers, NodeId root) {
  std::vector<NodeId> reached;
  if (root != no_node) reached.push_back(root);
  std::vector<NodeId> next;
  std::vector<NodeId> renamed;
  std::vector<Node> kept;
  for (std::size_t level = 0; level < layers.size(); ++level) {
    renamed.assign(level + 1 < layers.size() ? layers[level + 1].size() : 1, no_node);
    const auto visit = [&](NodeId id) {
      if (id == no_node) return no_node;
      if (renamed[id] == no_node) {
        renamed[id] = NodeId{next.size()};
        next.push_back(id);
      }
      return renamed[id];
    };
    next.clear();
    kept.clear();
    for (const NodeId id : reached) {
      const Node node = layers[level][id];
      kept.push_back({visit(node.low), visit(node.high)});
    }
    layers[level] = kept;
    layers[level].shrink_to_fit();
    reached.swap(next);
  }
}

}  // namespace dodona::dd::detail
