#pragma once

#include <utility>
#include <vector>

#include <dodona/dd/diagram.hpp>

namespace dodona::dd::detail {

/// A reduced diagram whose levels can be exchanged in place.
class Swapper {
public:
  explicit Swapper(const Diagram& diagram)
      : order_(diagram.order()),
        layers_(diagram.reduced().layers()),
        root_(diagram.root()),
        nodes_(diagram.reduced().node_count()) {}

  [[nodiscard]] const Order& order() const { return order_; }
  [[nodiscard]] std::size_t node_count() const { return nodes_; }
  [[nodiscard]] std::size_t width(Level level) const { return layers_[level].size(); }
  [[nodiscard]] Diagram diagram() const { return {order_, layers_, root_}; }

  /// Exchanges `upper` with the level below. The upper nodes keep their ids and their meaning, so
  /// only the lower level is made anew.
  void swap(Level upper) {
    std::vector<Node>& lower = layers_[upper + 1];
    const auto below = [&](NodeId id) { return id == no_node ? Node{} : lower[id]; };
    table_.reset(2 * layers_[upper].size());
    fresh_.clear();
    for (Node& node : layers_[upper]) {
      const Node low = below(node.low);
      const Node high = below(node.high);
      node = {intern(table_, fresh_, {low.low, high.low}),
              intern(table_, fresh_, {low.high, high.high})};
    }
    nodes_ = nodes_ - lower.size() + fresh_.size();
    lower.swap(fresh_);
    order_.swap_levels(upper, upper.next());
  }

  /// Moves the variable at `from` to `to`. The others keep their sequence.
  void move(Level from, Level to) {
    for (; from < to; ++from) swap(from);
    for (std::size_t at = from; at > to; --at) swap(Level{at - 1});
  }

private:
  Order order_;
  Layers layers_;
  NodeId root_;
  std::size_t nodes_;
  IdTable table_;
  std::vector<Node> fresh_;
};

}  // namespace dodona::dd::detail
