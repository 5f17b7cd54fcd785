#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "../syntax/constraints.hpp"
#include "node.hpp"

namespace dodona::reach::detail {

/// A mode's keys, each of which falls back on the model's own.
struct ModeSource {
  std::string name;
  const Node* own;
  const Node* shared;

  [[nodiscard]] const Node* find(std::string_view key) const {
    const Node* value = own->find(key);
    return value != nullptr ? value : shared->find(key);
  }
};

/// A model without `modes` has one.
std::vector<ModeSource> mode_sources(const Node& root);

/// One condition, or a list of conditions that all hold. A missing value is true.
Predicate read_predicate(const Node* value, std::string_view what, const Vocabulary& vocabulary);

/// Fails unless `key` is one of `names`, which are those of a `noun`.
std::size_t position_among(const std::vector<std::string>& names, const Node& key,
                           std::string_view noun);
std::vector<Assignment> read_reset(const Node& reset, const Vocabulary& vocabulary,
                                   const Model& model);

/// Gives `model`, which has its modes' dynamics, their constraints, its starts and its transitions.
void read_automaton(const Node& root, const std::vector<ModeSource>& modes,
                    const Vocabulary& vocabulary, Model& model);

}  // namespace dodona::reach::detail
