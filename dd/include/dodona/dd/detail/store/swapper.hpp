#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include <dodona/dd/build_options.hpp>
#include <dodona/dd/compact.hpp>

namespace dodona::dd::detail {

inline bool kept_by(Rule rule, Node node) {
  return node.high != (rule == Rule::elimination ? node.low : no_node);
}

/// A reduced diagram whose levels can be exchanged in place.
class Swapper {
public:
  /// With a rule, it counts only the nodes that the rule keeps. A swap throws LimitReached once
  /// all the nodes pass `limits`.
  explicit Swapper(const Diagram& diagram, std::optional<Rule> rule = {}, Limits limits = {})
      : order_(diagram.order()),
        layers_(diagram.reduced().layers()),
        root_(diagram.root()),
        rule_(rule),
        limits_(std::move(limits)) {
    for (Level level; level < layers_.size(); ++level) {
      nodes_ += counted(level);
      held_ += width(level);
    }
  }

  [[nodiscard]] const Order& order() const { return order_; }
  [[nodiscard]] std::size_t node_count() const { return nodes_; }
  [[nodiscard]] std::size_t width(Level level) const { return layers_[level].size(); }
  [[nodiscard]] const Layers& layers() const { return layers_; }
  [[nodiscard]] Diagram diagram() const { return {order_, layers_, root_}; }

  /// Exchanges `upper` with the level below. The upper nodes keep their ids and their meaning, so
  /// only the lower level is made anew.
  void swap(Level upper) {
    std::vector<Node>& lower = layers_[upper + 1];
    const auto below = [&](NodeId id) { return id == no_node ? Node{} : lower[id]; };
    nodes_ -= counted(upper) + counted(upper.next());
    table_.reset(2 * layers_[upper].size());
    fresh_.clear();
    for (Node& node : layers_[upper]) {
      const Node low = below(node.low);
      const Node high = below(node.high);
      node = {intern(table_, fresh_, {low.low, high.low}),
              intern(table_, fresh_, {low.high, high.high})};
    }
    held_ += fresh_.size() - lower.size();
    lower.swap(fresh_);
    nodes_ += counted(upper) + counted(upper.next());
    order_.swap_levels(upper, upper.next());
    if (held_ > limits_.max_nodes) throw LimitReached(Outcome::node_limit);
    Stopped::throw_if(limits_.stop);
  }

  /// Moves the variable at `from` to `to`. The others keep their sequence.
  void move(Level from, Level to) {
    for (; from < to; ++from) swap(from);
    for (std::size_t at = from; at > to; --at) swap(Level{at - 1});
  }

private:
  [[nodiscard]] std::size_t counted(Level level) const {
    if (!rule_) return width(level);
    return static_cast<std::size_t>(
        std::ranges::count_if(layers_[level], [&](Node node) { return kept_by(*rule_, node); }));
  }

  Order order_;
  Layers layers_;
  NodeId root_;
  std::optional<Rule> rule_;
  Limits limits_;
  std::size_t held_ = 2;
  std::size_t nodes_ = 2;
  IdTable table_;
  std::vector<Node> fresh_;
};

}  // namespace dodona::dd::detail
