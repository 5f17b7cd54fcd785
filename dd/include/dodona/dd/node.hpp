#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include <dodona/core/index.hpp>

namespace dodona::dd {

/// A node's position within its level.
using NodeId = Index<struct NodeTag>;

/// The false terminal, which an edge may reach from any level.
inline constexpr NodeId no_node{std::numeric_limits<std::uint32_t>::max()};
/// The true terminal: the only node of the level below the last variable.
inline constexpr NodeId true_terminal{0};

/// Two edges into the next level.
struct Node {
  NodeId low = no_node;
  NodeId high = no_node;

  NodeId operator[](bool value) const { return value ? high : low; }
  NodeId& operator[](bool value) { return value ? high : low; }
  [[nodiscard]] bool dead() const { return low == no_node && high == no_node; }
  friend bool operator==(const Node&, const Node&) = default;
};

/// The nodes of each level, from the root down.
using Layers = std::vector<std::vector<Node>>;

}  // namespace dodona::dd
