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
    // Going upwards meets no nogood twice, unless it moves up, and then it stays.
    for (std::size_t level = filed_.size(); level-- > same;) {
      Blocks& file = filed_[level];
      auto kept = file.begin();
      for (auto at = file.begin(); at != file.end(); at += std::ssize(word)) {
        const Terms::Term nogood(at, word.size());
        const std::size_t clash = Terms::first_clash(nogood, last_, order_.size());
        if (clash == level) {
          for (const Terms::Block block : nogood) *kept++ = block;
        } else {
          for (const Terms::Block block : nogood) filed_[clash].push_back(block);
        }
      }
      file.erase(kept, file.end());
    }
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
};

}  // namespace dodona::dd::detail
