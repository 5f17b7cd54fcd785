#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <stop_token>
#include <vector>

#include <dodona/dd/cube.hpp>
#include <dodona/dd/detail/store/forest.hpp>

namespace dodona::dd::detail {

/// Drops rules that follow from the others. A rule is needed if some word breaks it alone, and that
/// word is sought by backtracking, with two watched bits in each rule.
class Implications {
public:
  /// Each of `rules` fixes a bit, and no bit can be dropped from one.
  Implications(const std::vector<Cube>& rules, const Order& order, std::stop_token stop)
      : stop_(std::move(stop)),
        dropped_(rules.size()),
        holds_(2 * order.size()),
        watchers_(2 * order.size()) {
    for (const Cube& rule : rules) {
      std::vector<Bit>& bits = rules_.emplace_back();
      for (std::size_t level = order.size(); level-- > 0;) {
        const Variable variable = order[Level{level}];
        if (!rule.is_free(variable))
          bits.push_back(static_cast<Bit>(2 * level) + (rule.allows(variable, true) ? 1 : 0));
      }
      // The variable of a rule of one bit is in no other rule.
      if (bits.size() < 2) continue;
      watchers_[bits[0]].push_back(rules_.size() - 1);
      watchers_[bits[1]].push_back(rules_.size() - 1);
    }
  }

  /// If the rule follows from those that are left, it is left no more.
  bool drop(std::size_t rule) {
    dropped_[rule] = true;
    for (const Bit bit : rules_[rule]) assume(bit);
    dropped_[rule] = !(propagate(0) && extend(0));
    retract(0);
    return dropped_[rule];
  }

private:
  /// Twice a level, plus a value.
  using Bit = std::uint32_t;

  void assume(Bit bit) {
    holds_[bit] = 1;
    trail_.push_back(bit);
  }
  void retract(std::size_t kept) {
    for (; trail_.size() > kept; trail_.pop_back()) holds_[trail_.back()] = 0;
  }

  /// Whether the bits from `first` on can be chosen so that no rule is broken.
  bool extend(Bit first) {
    while (first < holds_.size() && holds_[first] + holds_[first + 1] > 0) first += 2;
    if (first == holds_.size()) return true;
    Stopped::throw_if(stop_);
    return std::ranges::any_of(std::array{first, first + 1}, [&, kept = trail_.size()](Bit bit) {
      retract(kept);
      assume(bit);
      return propagate(kept) && extend(first + 2);
    });
  }

  /// Draws what the trail forces, from `next` on. False if a rule is broken.
  bool propagate(std::size_t next) {
    for (bool broken = false; next < trail_.size(); ++next) {
      const Bit bit = trail_[next];
      std::erase_if(watchers_[bit], [&](std::size_t rule) {
        std::vector<Bit>& bits = rules_[rule];
        if (broken || dropped_[rule]) return false;
        if (bits[0] == bit) std::swap(bits[0], bits[1]);
        if (holds_[bits[0] ^ 1U] != 0) return false;
        const auto open =
            std::find_if(bits.begin() + 2, bits.end(), [&](Bit one) { return holds_[one] == 0; });
        if (open != bits.end()) {
          std::swap(bits[1], *open);
          watchers_[bits[1]].push_back(rule);
          return true;
        }
        broken = holds_[bits[0]] != 0;
        if (!broken) assume(bits[0] ^ 1U);
        return false;
      });
      if (broken) return false;
    }
    return true;
  }

  std::stop_token stop_;
  std::vector<std::vector<Bit>> rules_;  ///< The first two bits of each are watched.
  std::vector<bool> dropped_;
  std::vector<std::uint8_t> holds_;
  std::vector<std::vector<std::size_t>> watchers_;
  std::vector<Bit> trail_;
};

}  // namespace dodona::dd::detail
