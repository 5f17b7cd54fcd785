#pragma once

#include <algorithm>
#include <cstdint>
#include <stop_token>
#include <vector>

#include <dodona/dd/detail/cover/terms.hpp>

namespace dodona::dd::detail {

/// Finds cubes that no word matches, level by level: at each, enough of them to rule out every
/// prefix of a word that a value cannot follow. Sets of real prefixes stay as small as the diagram,
/// where a cover of its whole complement passes through vast ones.
class RuleFinder {
public:
  RuleFinder(const Diagram& diagram, std::stop_token stop)
      : diagram_(diagram), stop_(std::move(stop)) {}

  /// Adds the rules that end with `value` at `last`, while there are no more than `most`.
  void find(Level last, bool value, std::vector<Cube>& rules, std::size_t most) {
    const auto barred = [&](Node node) { return node[value] == no_node; };
    if (std::ranges::none_of(diagram_.nodes(last), barred)) return;
    Forest forest(last, stop_);
    std::vector<Forest::Ref> below;
    for (const Node node : diagram_.nodes(last))
      below.push_back(barred(node) ? Forest::everything : Forest::nothing);
    for (std::size_t level = last; level-- > 0;) {
      const auto ref = [&](NodeId id) { return id == no_node ? Forest::nothing : below[id]; };
      std::vector<Forest::Ref> here;
      for (const Node node : diagram_.nodes(Level{level}))
        here.push_back(forest.make(level, ref(node.low), ref(node.high)));
      below = std::move(here);
    }

    for (Forest::Ref left = below[0]; left != Forest::nothing && rules.size() <= most;) {
      Stopped::throw_if(stop_);
      const Cube rule = widen(first_of(forest, left, value));
      Forest::Ref covered = Forest::everything;
      for (std::size_t level = last; level-- > 0;) {
        const auto side = [&](bool bit) {
          return rule.allows(diagram_.order()[Level{level}], bit) ? covered : Forest::nothing;
        };
        covered = forest.make(level, side(false), side(true));
      }
      left = forest.without(left, covered);
      rules.push_back(rule);
    }
  }

private:
  /// By level: the first of some prefixes, and then `value`.
  static std::vector<bool> first_of(const Forest& forest, Forest::Ref prefixes, bool value) {
    std::vector<bool> bits;
    for (std::size_t level = 0; level < forest.levels(); ++level) {
      bits.push_back(forest.child(prefixes, level, false) == Forest::nothing);
      prefixes = forest.child(prefixes, level, bits.back());
    }
    bits.push_back(value);
    return bits;
  }

  /// Frees every bit that can go from a prefix that no word has, the earliest first.
  [[nodiscard]] Cube widen(const std::vector<bool>& bits) const {
    const auto goes_on = [&](Level level, NodeId node) {
      for (; level < bits.size() && node != no_node; ++level)
        node = diagram_.child(level, node, bits[level]);
      return node != no_node;
    };
    Cube rule(diagram_.variable_count());
    std::vector<NodeId> reached{diagram_.root()};
    std::vector<NodeId> next;
    std::vector<bool> seen;
    for (Level level; level < bits.size(); ++level) {
      const bool needed = std::ranges::any_of(reached, [&](NodeId node) {
        return goes_on(level.next(), diagram_.child(level, node, !bits[level]));
      });
      if (needed) rule.fix(diagram_.order()[level], bits[level]);
      seen.assign(level.next() < rule.size() ? diagram_.nodes(level.next()).size() : 1, false);
      const auto reach = [&](NodeId node) {
        if (node == no_node || seen[node]) return;
        seen[node] = true;
        next.push_back(node);
      };
      for (const NodeId node : reached) {
        reach(diagram_.child(level, node, bits[level]));
        if (!needed) reach(diagram_.child(level, node, !bits[level]));
      }
      reached = std::exchange(next, {});
    }
    return rule;
  }

  const Diagram& diagram_;
  std::stop_token stop_;
};

}  // namespace dodona::dd::detail
