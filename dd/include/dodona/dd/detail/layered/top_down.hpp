#pragma once

#include <algorithm>
#include <numeric>
#include <stdexcept>
#include <vector>

#include <dodona/dd/detail/step.hpp>
#include <dodona/dd/detail/threads/monitor.hpp>

namespace dodona::dd::detail {

template <class Visit>
void for_each_child(std::vector<Node>& level, const Visit& visit) {
  for (std::size_t parent = 0; parent < level.size(); ++parent) {
    visit(parent, level[parent].low);
    visit(parent, level[parent].high);
  }
}

/// Keeps each level within the width limit. It spares the nodes that the most prefixes reach, and
/// drops the rest or merges them into one.
template <class S>
class Narrower {
public:
  using Nodes = std::vector<Held<typename S::State>>;

  Narrower(const S& states, const BuildOptions& options, Monitor& monitor)
      : states_(states),
        width_(options.max_width),
        relax_(options.narrowing == Narrowing::relax),
        monitor_(monitor) {
    if (width_ == 0) throw std::invalid_argument("max_width must be at least 1");
    if (relax_ && !Relaxation<S>)
      throw std::invalid_argument("a relaxed diagram needs merge(State&, const State&) const");
  }

  [[nodiscard]] bool narrowed() const { return narrowed_; }

  /// `edges` lead into `level`.
  template <class Edges>
  void narrow(Edges& edges, Nodes& level) {
    if (width_ == BuildOptions{}.max_width || level.empty()) return;
    std::vector<double> shares(level.size());
    for_each_child(edges, [&](std::size_t parent, NodeId child) {
      if (child != no_node) shares[child] += shares_[parent];
    });
    const double largest = std::max(std::ranges::max(shares), std::numeric_limits<double>::min());
    for (double& share : shares) share /= largest;
    shares_ = std::move(shares);
    if (level.size() <= width_) return;
    const std::vector<NodeId> renamed = cut(level);
    for_each_child(edges, [&](std::size_t /*parent*/, NodeId& child) {
      if (child != no_node) child = renamed[child];
    });
  }

private:
  std::vector<NodeId> cut(Nodes& level) {
    narrowed_ = true;
    monitor_.remove_nodes(level.size() - width_);
    std::vector<std::size_t> ranked(level.size());
    std::iota(ranked.begin(), ranked.end(), 0);
    std::ranges::stable_sort(ranked, std::greater{}, [&](std::size_t i) { return shares_[i]; });
    std::vector<NodeId> renamed(level.size(), relax_ ? NodeId{width_ - 1} : no_node);
    Nodes kept;
    std::vector<double> shares;
    for (const std::size_t i : ranked) {
      if (kept.size() < width_) {
        renamed[i] = NodeId{kept.size()};
        kept.push_back(std::move(level[i]));
        shares.push_back(shares_[i]);
      } else if constexpr (Relaxation<S>) {
        if (!relax_) break;
        states_.merge(kept.back().state, std::as_const(level[i].state));
        shares.back() += shares_[i];
      }
    }
    level = std::move(kept);
    shares_ = std::move(shares);
    return renamed;
  }

  const S& states_;
  std::size_t width_;
  bool relax_;
  Monitor& monitor_;
  std::vector<double> shares_{1};  ///< Of the prefixes, for each node.
  bool narrowed_ = false;
};

}  // namespace dodona::dd::detail
