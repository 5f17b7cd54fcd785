#pragma once

#include <algorithm>
#include <stdexcept>
#include <utility>
#include <vector>

#include <dodona/dd/detail/store/id_table.hpp>

namespace dodona::dd::detail {

struct Tally {
  std::uint64_t merges = 0;
};

/// Keeps the first `size` nodes. Moving them pays only if that frees much.
inline void truncate(std::vector<Node>& level, std::size_t size) {
  level.resize(size);
  if (level.capacity() > size + size / 2) level.shrink_to_fit();
}

/// Bottom-up: drops the nodes from which no word continues and, with `merge`, isomorphic ones.
/// Returns the root's new id.
inline NodeId sweep_up(Layers& layers, NodeId root, bool merge, Tally* tally) {
  constexpr std::size_t lookahead = 16;
  std::vector<NodeId> renamed{true_terminal};
  IdTable table;
  const auto rename = [&](NodeId id) {
    if (id == no_node) return no_node;
    if (id >= renamed.size()) throw std::invalid_argument("an edge leads to a missing node");
    return renamed[id];
  };
  for (auto layer = layers.rbegin(); layer != layers.rend(); ++layer) {
    std::vector<Node>& level = *layer;
    for (Node& node : level) node = {rename(node.low), rename(node.high)};
    renamed.assign(level.size(), no_node);
    if (merge) table.reset(level.size());
    NodeId kept;
    for (std::size_t old = 0; old < level.size(); ++old) {
      if (merge && old + lookahead < level.size()) table.prefetch(hash_of(level[old + lookahead]));
      const Node node = level[old];
      if (node.dead()) continue;
      renamed[old] =
          merge ? table.find_or_add(hash_of(node), [&](NodeId at) { return level[at] == node; })
                : kept;
      if (renamed[old] != kept) {
        if (tally != nullptr) ++tally->merges;
        continue;
      }
      level[kept] = node;
      ++kept;
    }
    truncate(level, kept);
  }
  return rename(root);
}

/// Top-down: drops unreachable nodes and numbers the rest by the first prefix that reaches them,
/// so that a diagram does not show how, or on how many threads, it was built.
inline void sweep_down(Layers& layers, NodeId root) {
  const auto width = [&](std::size_t at) { return at < layers.size() ? layers[at].size() : 1; };
  std::vector<NodeId> reached;
  if (root != no_node) reached.push_back(root);
  std::vector<NodeId> next;
  std::vector<NodeId> renamed;
  std::vector<Node> kept;
  for (std::size_t level = 0; level < layers.size(); ++level) {
    renamed.assign(width(level + 1), no_node);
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
    std::ranges::copy(kept, layers[level].begin());
    truncate(layers[level], kept.size());
    reached.swap(next);
  }
}

}  // namespace dodona::dd::detail
