#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include <dodona/dd/detail/terms.hpp>

namespace dodona::dd::detail {

/// Grows a word into a large cube that meets no known nogood.
class Widener {
public:
  explicit Widener(const Order& order)
      : order_(order),
        avoided_by_(2 * order.size()),
        above_(order.size() + 1),
        last_(order.size()) {}

  void add(Terms::Term nogood) {
    const std::size_t at = count_ / 64;
    const std::uint64_t bit = std::uint64_t{1} << (count_++ % 64);
    if (at == above_[0].size()) {
      for (Set& set : avoided_by_) set.resize(at + block);
      for (Set& set : above_) set.resize(at + block, ~std::uint64_t{0});
    }
    bool avoided = false;
    for (Level level; level < order_.size(); ++level) {
      if (!avoided) above_[level][at] &= ~bit;
      if (!Terms::is_fixed(nogood, level)) continue;
      avoided_by_[2 * level + (Terms::is_one(nogood, level) ? 0 : 1)][at] |= bit;
      avoided = avoided || Terms::is_one(nogood, level) != last_[order_[level]];
    }
  }

  /// Frees the bits of `word`, which lies in no nogood, from the last level up.
  Cube widen(const Word& word) {
    const auto avoided = [&](std::size_t level) -> const Set& {
      return avoided_by_[2 * level + (word[order_[Level{level}]] ? 1 : 0)];
    };
    Level same;
    while (same < order_.size() && word[order_[same]] == last_[order_[same]]) ++same;
    for (std::size_t level = same; level + 1 < order_.size(); ++level)
      unite_sets(above_[level], avoided(level), above_[level + 1]);
    last_ = word;

    Cube cube(word);
    below_.assign(above_[0].size(), 0);
    for (std::size_t level = order_.size(); level-- > 0;) {
      if (cover_all(above_[level], below_)) {
        cube.release(order_[Level{level}]);
      } else {
        unite_sets(below_, avoided(level), below_);
      }
    }
    return cube;
  }

private:
  static constexpr std::size_t block = 8;
  using Set = std::vector<std::uint64_t>;  ///< A bit for each nogood.

  // Blocks of a fixed length let the compiler use vector registers.
  static void unite_sets(const Set& a, const Set& b, Set& into) {
    for (std::size_t i = 0; i < a.size(); i += block) {
      std::array<std::uint64_t, block> both{};
      for (std::size_t j = 0; j < block; ++j) both[j] = a[i + j] | b[i + j];
      for (std::size_t j = 0; j < block; ++j) into[i + j] = both[j];
    }
  }
  static bool cover_all(const Set& a, const Set& b) {
    std::uint64_t common = ~std::uint64_t{0};
    for (std::size_t i = 0; i < a.size() && ~common == 0; i += block) {
      for (std::size_t j = 0; j < block; ++j) common &= a[i + j] | b[i + j];
    }
    return ~common == 0;
  }

  const Order& order_;
  std::size_t count_ = 0;
  std::vector<Set> avoided_by_;  ///< For each level and value, the nogoods that have the other.
  std::vector<Set> above_;       ///< Those that `last_` avoids above each level, and unused bits.
  Set below_;                    ///< Those that it avoids by the bits that stay fixed.
  Word last_;
};

}  // namespace dodona::dd::detail
