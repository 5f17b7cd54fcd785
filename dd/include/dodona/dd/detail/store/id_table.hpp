#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <utility>
#include <vector>

#include <dodona/core/detail/hash.hpp>
#include <dodona/dd/node.hpp>

namespace dodona::dd::detail {

using dodona::detail::mix;

/// An open-addressing index over values that the caller stores, numbered in order of arrival.
class IdTable {
public:
  /// Forgets every id, and makes room for about `expected`.
  void reset(std::size_t expected) {
    slots_.assign(std::bit_ceil(2 * expected + 2), Slot{});
    size_ = 0;
  }

  /// Starts to fetch the slot for `hash`, so that a batch of look-ups waits for memory only once.
  void prefetch(std::uint64_t hash) const {
    __builtin_prefetch(&slots_[hash & (slots_.size() - 1)]);
  }

  /// The id under `hash` for which `same(id)` holds; otherwise the next unused id.
  template <class Same>
  NodeId find_or_add(std::uint64_t hash, const Same& same) {
    if (2 * size_ >= slots_.size()) grow();
    const auto tag = static_cast<std::uint32_t>(hash);
    Slot& slot = probe(tag, [&](const Slot& held) { return held.tag == tag && same(held.id); });
    if (slot.id == no_node) slot = {tag, NodeId{size_++}};
    return slot.id;
  }

private:
  struct Slot {
    std::uint32_t tag = 0;
    NodeId id = no_node;
  };

  template <class Match>
  Slot& probe(std::uint32_t tag, const Match& match) {
    const std::size_t mask = slots_.size() - 1;
    std::size_t at = tag & mask;
    while (slots_[at].id != no_node && !match(slots_[at])) at = (at + 1) & mask;
    return slots_[at];
  }

  void grow() {
    const std::size_t capacity = std::max<std::size_t>(4, 2 * slots_.size());
    for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(capacity))) {
      if (slot.id != no_node) probe(slot.tag, [](const Slot&) { return false; }) = slot;
    }
  }

  std::vector<Slot> slots_;
  std::size_t size_ = 0;
};

inline std::uint64_t hash_of(Node node) {
  return mix(0, std::uint64_t{node.low} << 32U | node.high);
}

/// The isomorphism rule: `node`'s id in `level`, which `table` indexes; it is appended when new.
inline NodeId intern(IdTable& table, std::vector<Node>& level, Node node) {
  if (node.dead()) return no_node;
  const NodeId id = table.find_or_add(hash_of(node), [&](NodeId at) { return level[at] == node; });
  if (id == level.size()) level.push_back(node);
  return id;
}

}  // namespace dodona::dd::detail
