#pragma once

#include <algorithm>
#include <memory>
#include <span>
#include <stdexcept>
#include <utility>

#include <dodona/dd/detail/store/normalize.hpp>
#include <dodona/dd/node.hpp>
#include <dodona/dd/order.hpp>

namespace dodona::dd {

/// Whether to apply the isomorphism rule, which merges nodes that have the same two children.
enum class Reduction { none, isomorphism };

/// An immutable set of words, as an ordered binary decision diagram in which no edge skips a level
/// except to the false terminal. Every node lies on a word. Copies share their nodes.
class Diagram {
public:
  /// The empty set over no variables.
  Diagram() : Diagram(Order{}, {}, no_node) {}

  /// Takes what `root` reaches in `layers`. Throws std::invalid_argument on a dangling edge.
  Diagram(Order order, Layers layers, NodeId root, Reduction reduction = Reduction::isomorphism)
      : Diagram(std::move(order), std::move(layers), root, reduction, nullptr) {}
  /// For the builders, which count what the reduction merges.
  Diagram(Order order, Layers layers, NodeId root, Reduction reduction, detail::Tally* tally) {
    if (layers.size() != order.size()) {
      throw std::invalid_argument("a diagram needs one level for each variable");
    }
    const bool merge = reduction == Reduction::isomorphism;
    root = detail::sweep_up(layers, root, merge, tally);
    detail::sweep_down(layers, root);
    data_ = std::make_shared<const Data>(
        Data{std::move(order), std::move(layers), root == no_node, merge});
  }

  static Diagram none(const Order& order) { return {order, Layers(order.size()), no_node}; }
  static Diagram all(const Order& order) {
    return {order, Layers(order.size(), {Node{NodeId{0}, NodeId{0}}}), NodeId{0}};
  }

  /// The words in which `variable` has `value`.
  static Diagram literal(const Order& order, Variable variable, bool value = true) {
    Layers layers(order.size(), {Node{NodeId{0}, NodeId{0}}});
    layers[order.level_of(variable)][0][!value] = no_node;
    return {order, std::move(layers), NodeId{0}};
  }

  [[nodiscard]] const Order& order() const { return data_->order; }
  [[nodiscard]] std::size_t variable_count() const { return order().size(); }
  [[nodiscard]] bool empty() const { return data_->empty; }
  [[nodiscard]] NodeId root() const { return empty() ? no_node : NodeId{0}; }
  [[nodiscard]] const Layers& layers() const { return data_->layers; }
  [[nodiscard]] std::span<const Node> nodes(Level level) const { return layers()[level]; }

  /// Where an edge leads. The false terminal is its own child.
  [[nodiscard]] NodeId child(Level level, NodeId node, bool value) const {
    return node == no_node ? no_node : layers()[level][node][value];
  }

  [[nodiscard]] bool contains(const Word& word) const {
    if (word.size() != variable_count()) return false;
    NodeId node = root();
    for (Level level; level < word.size(); ++level) node = child(level, node, word[order()[level]]);
    return node != no_node;
  }

  /// The number of nodes as the paper counts it: both terminals are included.
  [[nodiscard]] std::size_t node_count() const {
    std::size_t total = 2;
    for (const auto& level : layers()) total += level.size();
    return total;
  }

  /// The largest level, the terminals' level of two included.
  [[nodiscard]] std::size_t width() const {
    std::size_t widest = 2;
    for (const auto& level : layers()) widest = std::max(widest, level.size());
    return widest;
  }

  /// The canonical diagram of the same words in the same order.
  [[nodiscard]] Diagram reduced() const {
    return data_->reduced ? *this : Diagram(order(), layers(), root());
  }

private:
  struct Data {
    Order order;
    Layers layers;
    bool empty;
    bool reduced;
  };
  std::shared_ptr<const Data> data_;
};

}  // namespace dodona::dd
