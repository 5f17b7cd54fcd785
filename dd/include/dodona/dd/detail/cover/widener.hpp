#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include <dodona/dd/detail/cover/terms.hpp>

namespace dodona::dd::detail {

/// Grows a word into a large cube that meets no known nogood. Bits are freed from the last level
/// up, so a nogood matters only at the first level at which the word avoids it, and is filed there.
class Widener {
public:
  explicit Widener(const Order& order)
      : order_(order), filed_(order.size() + 1), last_(order.size() / 64 + 1), kept_(last_.size()) {
    for (Level level; level < order.size(); ++level) Terms::fix(last_, level, false);
  }

  void add(Terms::Term nogood) {
    Blocks& file = filed_[Terms::first_clash(nogood, last_, order_.size())];
    for (const Terms::Block block : nogood) file.push_back(block);
  }

  /// Nothing if `word`, which fixes every level, lies in a nogood.
  std::optional<Cube> widen(Terms::Term word) {
    move_to(word);
    if (!filed_.back().empty()) return std::nullopt;
    std::ranges::fill(kept_, Terms::Block{});
    for (std::size_t level = order_.size(); level-- > 0;) {
      if (any_meets_kept(filed_[level])) Terms::fix(kept_, level, Terms::is_one(word, level));
    }
    return Terms::cube_of(kept_, order_);
  }

private:
  using Blocks = std::vector<Terms::Block>;

  void move_to(Terms::Term word) {
    const std::size_t same = Terms::first_clash(word, last_, filed_.size());
    std::ranges::copy(word, last_.begin());
    moved_.clear();
    for (Blocks& file : std::span(filed_).subspan(same)) {
      moved_.insert(moved_.end(), file.begin(), file.end());
      file.clear();
    }
    for (std::size_t i = 0; i < moved_.size(); i += word.size())
      add(std::span(moved_).subspan(i, word.size()));
  }

  bool any_meets_kept(std::span<Terms::Block> file) const {
    const std::size_t width = kept_.size();
    for (std::size_t i = 0; i < file.size(); i += width) {
      if (!Terms::meet(file.subspan(i, width), kept_)) continue;
      // Neighbouring words keep a bit for the same reason, so a hit moves forward.
      std::ranges::swap_ranges(file.subspan(i, width), file.subspan(i / width / 8 * width, width));
      return true;
    }
    return false;
  }

  const Order& order_;
  std::vector<Blocks> filed_;  ///< By level. The last has the nogoods that contain `last_`.
  Blocks last_;
  Blocks kept_;  ///< The bits of the word that stay fixed.
  Blocks moved_;
};

}  // namespace dodona::dd::detail
