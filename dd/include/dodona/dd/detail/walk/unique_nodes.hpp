#pragma once

#include <mutex>
#include <vector>

#include <dodona/dd/detail/store/id_table.hpp>
#include <dodona/dd/detail/threads/monitor.hpp>

namespace dodona::dd::detail {

/// The reduced diagram under construction, shared by all threads.
class UniqueNodes {
public:
  UniqueNodes(std::size_t levels, Monitor& monitor)
      : layers_(levels), guards_(levels), monitor_(monitor) {}

  NodeId intern(Level level, Node node) {
    const std::scoped_lock lock(guards_[level].mutex);
    const std::size_t before = layers_[level].size();
    const NodeId id = detail::intern(guards_[level].table, layers_[level], node);
    if (id == before) monitor_.add_nodes(1);
    return id;
  }

  Layers take() { return std::move(layers_); }

private:
  struct Guard {
    std::mutex mutex;
    IdTable table;
  };

  Layers layers_;
  std::vector<Guard> guards_;
  Monitor& monitor_;
};

/// One thread's memory of nodes interned lately. Most recur at once, and then need no lock.
class RecentNodes {
public:
  explicit RecentNodes(UniqueNodes& unique) : unique_(unique) {}

  NodeId intern(Level level, Node node) {
    if (node.dead()) return no_node;
    Entry& entry = entries_[(hash_of(node) + level) & (entries_.size() - 1)];
    if (entry.level == level && entry.node == node) return entry.id;
    const NodeId id = unique_.intern(level, node);
    entry = {level, node, id};
    return id;
  }

private:
  struct Entry {
    Level level;
    Node node;
    NodeId id = no_node;
  };

  static constexpr std::size_t remembered = 512;  ///< Touching more would be much of a short build.

  UniqueNodes& unique_;
  std::vector<Entry> entries_ = std::vector<Entry>(remembered);
};

}  // namespace dodona::dd::detail
