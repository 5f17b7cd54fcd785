#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include <dodona/dd/cube.hpp>
#include <dodona/dd/detail/store/forest.hpp>

namespace dodona::dd::detail {

/// A list of cubes as bits by level, for testing many of them quickly.
class Terms {
public:
  /// 64 levels of one cube.
  struct Block {
    std::uint64_t fixed = 0;
    std::uint64_t ones = 0;
  };
  using Term = std::span<const Block>;

  explicit Terms(std::size_t levels) : width_(levels / 64 + 1) {}

  [[nodiscard]] std::size_t size() const { return blocks_.size() / width_; }
  Term operator[](std::size_t i) const { return std::span(blocks_).subspan(i * width_, width_); }

  void add(Term term) { blocks_.insert(blocks_.end(), term.begin(), term.end()); }
  void add(const Cube& cube, const Order& order) {
    blocks_.resize(blocks_.size() + width_);
    const auto term = std::span(blocks_).last(width_);
    for (Level level; level < order.size(); ++level) {
      if (!cube.is_free(order[level])) fix(term, level, cube.allows(order[level], true));
    }
  }

  static void fix(std::span<Block> term, std::size_t level, bool value) {
    const std::uint64_t bit = std::uint64_t{1} << (level % 64);
    Block& block = term[level / 64];
    block = {block.fixed | bit, value ? block.ones | bit : block.ones & ~bit};
  }
  static bool is_fixed(Term term, std::size_t level) {
    return (term[level / 64].fixed >> (level % 64) & 1U) != 0;
  }
  static bool is_one(Term term, std::size_t level) {
    return (term[level / 64].ones >> (level % 64) & 1U) != 0;
  }

  /// Calls `visit(level, value)` for each fixed level.
  template <class Visit>
  static void for_each_fixed(Term term, const Visit& visit) {
    for (std::size_t i = 0; i < term.size(); ++i) {
      for (std::uint64_t left = term[i].fixed; left != 0; left &= left - 1)
        visit(64 * i + static_cast<std::size_t>(std::countr_zero(left)),
              (term[i].ones & left & -left) != 0);
    }
  }

  static bool meet(Term a, Term b) {
    std::uint64_t any = 0;
    for (std::size_t i = 0; i < a.size(); ++i) any |= clashes(a[i], b[i]);
    return any == 0;
  }
  /// At the first difference from `level` on, free comes before 0, and 0 before 1.
  static bool precedes(Term a, Term b, std::size_t level) {
    for (std::size_t i = level / 64; i < a.size(); ++i) {
      std::uint64_t differs = (a[i].fixed ^ b[i].fixed) | (a[i].ones ^ b[i].ones);
      if (i == level / 64) differs &= ~std::uint64_t{0} << (level % 64);
      const std::uint64_t bit = differs & -differs;
      if (bit != 0) return (a[i].fixed & bit) == 0 || (b[i].ones & bit) != 0;
    }
    return false;
  }
  /// The first level at which the two are fixed and differ, or `otherwise`.
  static std::size_t first_clash(Term a, Term b, std::size_t otherwise) {
    for (std::size_t i = 0; i < a.size(); ++i) {
      if (const std::uint64_t bits = clashes(a[i], b[i]); bits != 0)
        return 64 * i + static_cast<std::size_t>(std::countr_zero(bits));
    }
    return otherwise;
  }
  /// One past its last fixed level.
  static std::size_t end_of(Term term) {
    for (std::size_t i = term.size(); i-- > 0;) {
      if (term[i].fixed != 0)
        return 64 * i + static_cast<std::size_t>(std::bit_width(term[i].fixed));
    }
    return 0;
  }

  static std::size_t length_of(Term term) {
    std::size_t length = 0;
    for (const Block block : term) length += static_cast<std::size_t>(std::popcount(block.fixed));
    return length;
  }
  static Cube cube_of(Term term, const Order& order) {
    Cube cube(order.size());
    for_each_fixed(term, [&](std::size_t at, bool value) { cube.fix(order[Level{at}], value); });
    return cube;
  }

  [[nodiscard]] std::vector<Term> all() const { return slice(0, size()); }
  [[nodiscard]] std::vector<Term> slice(std::size_t first, std::size_t end) const {
    std::vector<Term> terms;
    for (std::size_t i = first; i < end; ++i) terms.push_back((*this)[i]);
    return terms;
  }

private:
  static std::uint64_t clashes(Block a, Block b) { return a.fixed & b.fixed & (a.ones ^ b.ones); }

  std::size_t width_;
  std::vector<Block> blocks_;
};

/// The union of `terms`, from `level` down. It reorders them.
inline Forest::Ref unite(Forest& forest, std::span<Terms::Term> terms, std::size_t level) {
  if (terms.empty()) return Forest::nothing;
  if (terms.size() == 1) {
    Forest::Ref below = Forest::everything;
    for (std::size_t at = Terms::end_of(terms[0]); at-- > level;) {
      if (!Terms::is_fixed(terms[0], at)) continue;
      below = Terms::is_one(terms[0], at) ? forest.make(at, Forest::nothing, below)
                                          : forest.make(at, below, Forest::nothing);
    }
    return below;
  }
  if (level == forest.levels()) return Forest::everything;
  const auto free = std::partition(terms.begin(), terms.end(),
                                   [&](Terms::Term term) { return Terms::is_fixed(term, level); });
  const auto ones = std::partition(terms.begin(), free,
                                   [&](Terms::Term term) { return !Terms::is_one(term, level); });
  const Forest::Ref shared = unite(forest, {free, terms.end()}, level + 1);
  if (shared == Forest::everything) return shared;
  const Forest::Ref low = forest.either(shared, unite(forest, {terms.begin(), ones}, level + 1));
  return forest.make(level, low, forest.either(shared, unite(forest, {ones, free}, level + 1)));
}

}  // namespace dodona::dd::detail
