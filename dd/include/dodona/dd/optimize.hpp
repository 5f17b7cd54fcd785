#pragma once

#include <functional>
#include <optional>
#include <queue>
#include <stdexcept>
#include <utility>
#include <vector>

#include <dodona/dd/fold.hpp>

namespace dodona::dd {

/// A word and its weight: the sum of the weights of the variables that are 1.
template <class W>
struct Weighted {
  Word word;
  W weight;
};

namespace detail {

/// Yields words from the best down. Each follows best edges to the end and queues the edges it
/// passed over, whose best completions are known exactly from one fold.
template <class W, class Better>
class BestFirst {
public:
  BestFirst(const Diagram& diagram, const std::vector<W>& weights)
      : diagram_(diagram), weights_(weights) {
    if (weights.size() != diagram.variable_count()) {
      throw std::invalid_argument("there must be one weight for each variable");
    }
    best_ = fold_all(diagram, Best{}, Best{W{}}, [&](Variable variable, Best low, Best high) {
      if (high) *high += weights[variable];
      return prefers_high(low, high) ? high : low;
    });
    if (!diagram.empty()) queue_.push({*best_[0][0], W{}, Level{0}, diagram.root(), 0});
  }

  std::vector<Weighted<W>> take(std::size_t wanted) {
    while (found_.size() < wanted && !queue_.empty()) {
      const Detour detour = queue_.top();
      queue_.pop();
      follow(detour);
    }
    return std::move(found_);
  }

private:
  using Best = std::optional<W>;

  /// Found word `parent`, down to the level above `level`, where it takes the other edge.
  struct Detour {
    W total;
    W prefix;
    Level level;
    NodeId node;
    std::size_t parent;

    bool operator<(const Detour& other) const { return Better{}(other.total, total); }
  };

  static bool prefers_high(const Best& low, const Best& high) {
    return !low || (high && Better{}(*high, *low));
  }

  void follow(Detour at) {
    Word word = at.level == 0 ? Word(weights_.size()) : found_[at.parent].word;
    if (at.level > 0) {
      const Variable turned = diagram_.order()[Level{at.level - 1}];
      word.set(turned, !word[turned]);
    }
    for (; at.level < word.size(); ++at.level) {
      const Variable variable = diagram_.order()[at.level];
      const Node node = diagram_.nodes(at.level)[at.node];
      const auto prefix = [&](bool value) -> W {
        return value ? at.prefix + weights_[variable] : at.prefix;
      };
      const auto total = [&](bool value) {
        if (node[value] == no_node) return Best{};
        return Best{prefix(value) + *best_[at.level + 1][node[value]]};
      };
      const bool value = prefers_high(total(false), total(true));
      if (const Best other = total(!value)) {
        queue_.push({*other, prefix(!value), at.level.next(), node[!value], found_.size()});
      }
      word.set(variable, value);
      at.prefix = prefix(value);
      at.node = node[value];
    }
    found_.push_back({std::move(word), at.prefix});
  }

  const Diagram& diagram_;
  const std::vector<W>& weights_;
  std::vector<std::vector<Best>> best_;
  std::priority_queue<Detour> queue_;
  std::vector<Weighted<W>> found_;
};

}  // namespace detail

/// The `k` words of least weight, the lightest first. `weights` is indexed by variable.
template <class W = double>
std::vector<Weighted<W>> lightest(const Diagram& diagram, const std::vector<W>& weights,
                                  std::size_t k) {
  return detail::BestFirst<W, std::less<>>(diagram, weights).take(k);
}

/// The `k` words of greatest weight, the heaviest first.
template <class W = double>
std::vector<Weighted<W>> heaviest(const Diagram& diagram, const std::vector<W>& weights,
                                  std::size_t k) {
  return detail::BestFirst<W, std::greater<>>(diagram, weights).take(k);
}

/// A word of least weight; none if the diagram is empty.
template <class W = double>
std::optional<Weighted<W>> minimum(const Diagram& diagram, const std::vector<W>& weights) {
  auto best = lightest(diagram, weights, 1);
  return best.empty() ? std::nullopt : std::optional(std::move(best.front()));
}

/// A word of greatest weight; none if the diagram is empty.
template <class W = double>
std::optional<Weighted<W>> maximum(const Diagram& diagram, const std::vector<W>& weights) {
  auto best = heaviest(diagram, weights, 1);
  return best.empty() ? std::nullopt : std::optional(std::move(best.front()));
}

}  // namespace dodona::dd
