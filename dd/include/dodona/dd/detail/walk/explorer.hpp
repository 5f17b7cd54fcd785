#pragma once

#include <span>
#include <utility>
#include <vector>

#include <dodona/dd/detail/step.hpp>
#include <dodona/dd/detail/threads/work_queue.hpp>
#include <dodona/dd/detail/walk/open_nodes.hpp>

namespace dodona::dd::detail {

/// One thread's depth-first search, on a stack of its own, interning nodes on the way back.
template <class S, class F>
class Explorer {
public:
  using State = typename S::State;
  using Task = Subtree<State>;

  Explorer(const S& states, F& oracle, const Order& order, WorkQueue<Task>& queue, OpenNodes& open,
           UniqueNodes& unique, Monitor& monitor)
      : states_(states),
        oracle_(oracle),
        order_(order),
        queue_(queue),
        open_(open),
        nodes_(unique),
        monitor_(monitor),
        refused_(order.size()) {}

  /// Finishes `task`, unless `should_share()`, asked now and then, makes it hand the rest back.
  template <class ShouldShare>
  void explore(Task task, const ShouldShare& should_share) {
    whole_from_ = 0;
    if (!begin(task)) return open_.deliver(task.edge, no_node);
    for (std::size_t depth = 0;;) {
      const Level level{task.level + depth};
      if (level < order_.size() && stack_[depth].tried < 2 && !monitor_.must_stop()) {
        if (depth + 1 == stack_.size()) stack_.push_back(stack_.back());
        if (depth < whole_from_ && !restore(task.level, depth)) continue;
        if (try_next_child(level, stack_[depth], stack_[depth + 1])) shed_above(++depth);
        if (questions_ % questions_a_look == 0 && should_share() && restore_all(task.level))
          return share(task.level, task.edge, depth);
        continue;
      }
      const NodeId id = finish(level, stack_[depth]);
      if (depth-- == 0) return open_.deliver(task.edge, id);
      stack_[depth].node[stack_[depth].tried == 2] = id;
    }
  }

  /// Tells the monitor what it has counted. Call it once, last.
  void report() {
    monitor_.add_questions(questions_);
    monitor_.add_refusals(refused_);
  }

private:
  static constexpr std::uint64_t questions_a_look = 64;
  static constexpr std::uint64_t questions_a_report = 1024;
  /// A state may grow with its level, and so a stack with the square of its depth. Only this many
  /// of the deepest frames keep their states, and one in `checkpoint_spacing` of the others.
  static constexpr std::size_t frames_kept = 256;
  static constexpr std::size_t checkpoint_spacing = 128;

  struct Frame {
    State state;
    Node node{};
    int tried = 0;  ///< Children asked about so far: the low one first.
  };

  /// Puts the task's node at the bottom of the stack, and says whether it is feasible.
  bool begin(Task& task) {
    Frame given{std::move(task.state), {}, task.unasked ? 1 : 0};
    if (stack_.empty()) stack_.push_back(given);
    if (task.unasked)
      return !monitor_.must_stop() && try_next_child(Level{task.level - 1}, given, stack_.front());
    stack_.front() = std::move(given);
    return true;
  }

  void shed_above(std::size_t depth) {
    if (depth < whole_from_ + frames_kept + checkpoint_spacing) return;
    for (Frame& frame : std::span(stack_).subspan(whole_from_ + 1, checkpoint_spacing - 1))
      frame.state = states_.root();
    whole_from_ += checkpoint_spacing;
  }

  /// Makes the states down to `depth` again, from the checkpoint above. `top` is the stack's level.
  /// False if the build must stop.
  bool restore(Level top, std::size_t depth) {
    whole_from_ = depth - depth % checkpoint_spacing;
    return monitor_.attempt([&] {
      for (std::size_t at = whole_from_; at < depth; ++at) {
        const Level level{top + at};
        step(states_, oracle_, stack_[at].state,
             Decision{level, order_[level], stack_[at].tried == 2}, stack_[at + 1].state);
      }
    });
  }

  bool restore_all(Level top) {
    while (whole_from_ > 0) {
      if (!restore(top, whole_from_ - 1)) return false;
    }
    return true;
  }

  bool try_next_child(Level level, Frame& parent, Frame& child) {
    if (++questions_ == questions_a_report) monitor_.add_questions(std::exchange(questions_, 0));
    child.node = {};
    child.tried = 0;
    const Decision decision{level, order_[level], parent.tried++ == 1};
    bool feasible = false;
    if (monitor_.attempt(
            [&] { feasible = step(states_, oracle_, parent.state, decision, child.state); }))
      refused_[level] += feasible ? 0 : 1;
    return feasible;
  }

  NodeId finish(Level level, Frame& frame) {
    if (level < order_.size()) return nodes_.intern(level, frame.node);
    bool accepted = false;
    monitor_.attempt([&] { accepted = accepts(oracle_, frame.state); });
    return accepted ? true_terminal : no_node;
  }

  /// Puts every branch that the stack has still to visit in the queue. Each frame becomes a node
  /// that waits there for its children, and the frame below it fills one of its edges.
  void share(Level level, OpenNodes::Edge edge, std::size_t depth) {
    for (const Frame& frame : std::span(stack_).first(depth)) {
      const bool in_high_child = frame.tried == 2;
      edge = open_.postpone(level, frame.node, in_high_child ? 1 : 2, edge);
      if (!in_high_child) offer_high_child(level, frame, edge);
      edge.value = in_high_child;
      ++level;
    }
    // The last frame is between children, with none under way.
    Frame& last = stack_[depth];
    if (last.tried == 0) return queue_.add({last.state, level, edge});
    if (last.tried == 2) return open_.deliver(edge, finish(level, last));
    offer_high_child(level, last, open_.postpone(level, last.node, 1, edge));
  }

  void offer_high_child(Level level, const Frame& frame, OpenNodes::Edge postponed) {
    postponed.value = true;
    queue_.add({.state = frame.state, .level = level.next(), .edge = postponed, .unasked = true});
  }

  const S& states_;
  F& oracle_;
  const Order& order_;
  WorkQueue<Task>& queue_;
  OpenNodes& open_;
  RecentNodes nodes_;
  Monitor& monitor_;
  std::vector<Frame> stack_;
  std::size_t whole_from_ = 0;  ///< Every frame from this checkpoint on has its state.
  std::vector<std::uint64_t> refused_;
  std::uint64_t questions_ = 0;
};

}  // namespace dodona::dd::detail
