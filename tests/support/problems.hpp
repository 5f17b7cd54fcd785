#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include <dodona/dd/cube.hpp>
#include <dodona/dd/policies.hpp>

#include "testing.hpp"

namespace dodona::testing {

/// The subsets of some numbers whose sum is at most `most`, and even. It has no LP in it, and some
/// of its feasible prefixes lead nowhere.
struct EvenSums {
  using State = std::size_t;
  std::vector<std::size_t> numbers;
  std::size_t most;

  static EvenSums random(Dice& dice, std::size_t size) {
    EvenSums problem{{}, dice.below(4 * size + 1)};
    while (problem.numbers.size() < size) problem.numbers.push_back(dice.below(9));
    return problem;
  }

  [[nodiscard]] std::size_t variable_count() const { return numbers.size(); }
  static State root() { return 0; }
  void assign(State& sum, dd::Decision decision) const {
    sum += decision.value ? numbers[decision.variable] : 0;
  }
  [[nodiscard]] bool feasible(State sum, dd::Decision /*decision*/) const { return sum <= most; }
  static bool accepts(State sum) { return sum % 2 == 0; }

  [[nodiscard]] WordSet brute_force() const {
    return all_words(numbers.size(), [&](const std::string& bits) {
      std::size_t sum = 0;
      for (std::size_t i = 0; i < bits.size(); ++i) sum += bits[i] == '1' ? numbers[i] : 0;
      return sum <= most && sum % 2 == 0;
    });
  }
};

/// Refutes cubes by a table of the solutions, with nogoods that are as long as can be.
struct TableOracle {
  std::size_t size;
  WordSet table;

  [[nodiscard]] std::size_t variable_count() const { return size; }
  [[nodiscard]] std::optional<dd::Cube> refute(const dd::Cube& cube,
                                               const dd::Word& /*word*/) const {
    const WordSet missing = all_words(size, [&](const std::string& bits) {
      return cube.contains(dd::Word(bits)) && !table.contains(bits);
    });
    return missing.empty() ? std::nullopt : std::optional(dd::Cube(*missing.begin()));
  }
};

/// The size of each level, from the definition: one node for each distinct set of suffixes, or,
/// with no merging, for each prefix.
inline std::vector<std::size_t> level_sizes(const WordSet& table, const dd::Order& order,
                                            bool merged = true) {
  std::vector<std::size_t> sizes;
  for (std::size_t level = 0; level < order.size(); ++level) {
    std::map<std::string, WordSet> suffixes;
    for (const std::string& bits : table) {
      std::string ordered;
      for (const dd::Variable variable : order.variables()) ordered += bits[variable];
      suffixes[ordered.substr(0, level)].insert(ordered.substr(level));
    }
    std::set<WordSet> distinct;
    for (const auto& entry : suffixes) distinct.insert(entry.second);
    sizes.push_back(merged ? distinct.size() : suffixes.size());
  }
  return sizes;
}

inline std::vector<std::size_t> level_sizes(const dd::Diagram& diagram) {
  std::vector<std::size_t> sizes;
  for (const auto& level : diagram.layers()) sizes.push_back(level.size());
  return sizes;
}

}  // namespace dodona::testing
