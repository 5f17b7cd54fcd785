#pragma once

#include <algorithm>
#include <iterator>
#include <utility>
#include <vector>

#include <dodona/dd/diagram.hpp>

namespace dodona::dd {

/// Steps through the words one at a time, sorted by the diagram's order with 0 before 1.
class WordIterator {
public:
  using value_type = Word;
  using difference_type = std::ptrdiff_t;
  using reference = const Word&;
  using pointer = const Word*;
  using iterator_category = std::input_iterator_tag;

  /// The end.
  WordIterator() = default;
  explicit WordIterator(Diagram diagram)
      : diagram_(std::move(diagram)), word_(diagram_.variable_count()) {
    if (!diagram_.empty()) descend(diagram_.root());
  }

  const Word& operator*() const { return word_; }
  const Word* operator->() const { return &word_; }

  WordIterator& operator++() {
    for (path_.pop_back(); !path_.empty(); path_.pop_back()) {
      const Level level{path_.size() - 1};
      const Variable variable = diagram_.order()[level];
      const NodeId high = diagram_.child(level, path_.back(), true);
      if (!word_[variable] && high != no_node) {
        word_.set(variable, true);
        descend(high);
        break;
      }
    }
    return *this;
  }
  void operator++(int) { ++*this; }

  friend bool operator==(const WordIterator& a, const WordIterator& b) {
    return a.path_ == b.path_ && (a.path_.empty() || a.word_ == b.word_);
  }

private:
  /// Follows the first word below `node`.
  void descend(NodeId node) {
    for (Level level{path_.size()}; level < word_.size(); ++level) {
      path_.push_back(node);
      const bool value = diagram_.child(level, node, false) == no_node;
      word_.set(diagram_.order()[level], value);
      node = diagram_.child(level, node, value);
    }
    path_.push_back(node);
  }

  Diagram diagram_;
  Word word_;
  std::vector<NodeId> path_;
};

struct WordRange {
  Diagram diagram;

  [[nodiscard]] WordIterator begin() const { return WordIterator(diagram); }
  [[nodiscard]] static WordIterator end() { return {}; }
};

/// The words, produced lazily.
inline WordRange words(Diagram diagram) {
  return {std::move(diagram)};
}

/// Every word that comes no later than `last` when sorted by `order`.
inline Diagram words_up_to(const Order& order, const Word& last) {
  constexpr NodeId earlier{0};
  constexpr NodeId level_with_last{1};
  Layers layers;
  for (const Variable variable : order.variables()) {
    const NodeId tied = layers.size() + 1 == order.size() ? true_terminal : level_with_last;
    layers.push_back(
        {{earlier, earlier}, last[variable] ? Node{earlier, tied} : Node{tied, no_node}});
  }
  return {order, std::move(layers), order.size() == 0 ? true_terminal : level_with_last};
}

/// The diagram of exactly these words.
inline Diagram from_words(const Order& order, const std::vector<Word>& listed) {
  Layers trie(order.size());
  if (!trie.empty()) trie.front().emplace_back();
  for (const Word& word : listed) {
    if (word.size() != order.size()) {
      throw InputError("the word '" + word.str() + "' needs one bit for each of the " +
                       std::to_string(order.size()) + " variables");
    }
    NodeId node{0};
    for (Level level; level < order.size(); ++level) {
      NodeId& edge = trie[level][node][word[order[level]]];
      if (level.next() == order.size()) {
        edge = true_terminal;
      } else if (edge == no_node) {
        edge = NodeId{trie[level + 1].size()};
        trie[level + 1].emplace_back();
      }
      node = edge;
    }
  }
  return {order, std::move(trie), listed.empty() ? no_node : NodeId{0}};
}

}  // namespace dodona::dd
