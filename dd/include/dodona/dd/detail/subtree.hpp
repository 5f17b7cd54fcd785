#pragma once

#include <array>
#include <mutex>
#include <vector>

#include <dodona/dd/detail/id_table.hpp>
#include <dodona/dd/detail/monitor.hpp>
#include <dodona/dd/detail/step.hpp>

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

/// Explores one subtree depth-first, on a stack of its own, and interns nodes on the way back.
template <class S, class F>
class Subtree {
public:
  using State = typename S::State;

  Subtree(const S& states, F& oracle, const Order& order, UniqueNodes& unique, Monitor& monitor)
      : states_(states), oracle_(oracle), order_(order), unique_(unique), monitor_(monitor) {}

  NodeId explore(State top, Level first) {
    std::vector<Frame> stack;
    stack.push_back({std::move(top)});
    for (std::size_t depth = 0;;) {
      const Level level{first + depth};
      if (level < order_.size() && stack[depth].tried < 2 && !monitor_.must_stop()) {
        if (depth + 1 == stack.size()) stack.push_back(stack.back());
        if (try_next_child(level, stack[depth], stack[depth + 1])) ++depth;
        continue;
      }
      const NodeId id = finish(level, stack[depth]);
      if (depth-- == 0) {
        monitor_.add_questions(unreported_);
        return id;
      }
      stack[depth].node[stack[depth].tried == 2] = id;
    }
  }

private:
  static constexpr std::uint64_t questions_a_report = 1024;

  struct Frame {
    State state;
    Node node{};
    int tried = 0;
  };

  /// A node interned lately. Most recur at once, and this spares the shared table's lock.
  struct Recent {
    Level level;
    Node node;
    NodeId id = no_node;
  };

  bool try_next_child(Level level, Frame& parent, Frame& child) {
    if (++unreported_ == questions_a_report) monitor_.add_questions(std::exchange(unreported_, 0));
    child.node = {};
    child.tried = 0;
    const Decision decision{level, order_[level], parent.tried++ == 1};
    return step(states_, oracle_, parent.state, decision, child.state);
  }

  NodeId finish(Level level, Frame& frame) {
    if (level == order_.size()) return accepts(oracle_, frame.state) ? true_terminal : no_node;
    if (frame.node.dead()) return no_node;
    Recent& recent = recent_[(hash_of(frame.node) + level) % recent_.size()];
    if (recent.level != level || recent.node != frame.node) {
      recent = {level, frame.node, unique_.intern(level, frame.node)};
    }
    return recent.id;
  }

  const S& states_;
  F& oracle_;
  const Order& order_;
  UniqueNodes& unique_;
  Monitor& monitor_;
  std::array<Recent, 512> recent_{};
  std::uint64_t unreported_ = 0;
};

}  // namespace dodona::dd::detail
