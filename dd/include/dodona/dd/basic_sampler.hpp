#pragma once

#include <algorithm>
#include <bit>
#include <concepts>
#include <limits>
#include <random>
#include <stdexcept>
#include <utility>
#include <vector>

#include <dodona/dd/fold.hpp>

namespace dodona::dd {

/// Reaches any word by its rank, in time linear in the variables. With an unsigned `Number` it
/// needs no Boost, and throws std::overflow_error if that cannot hold the number of words.
template <class Number>
class BasicSampler {
public:
  explicit BasicSampler(Diagram diagram)
      : diagram_(std::move(diagram)), suffixes_(fold_all(diagram_, Number{0}, Number{1}, add)) {}

  [[nodiscard]] Number size() const { return below(Level{0}, diagram_.root()); }

  /// The word that words() gives at position `rank`, counted from 0.
  [[nodiscard]] Word nth(Number rank) const {
    if (rank < Number{0} || rank >= size())
      throw std::out_of_range("there is no word of that rank");
    Word word(diagram_.variable_count());
    NodeId node = diagram_.root();
    for (Level level; level < word.size(); ++level) {
      const Number with_zero = below(level.next(), diagram_.child(level, node, false));
      const bool value = rank >= with_zero;
      if (value) rank -= with_zero;
      word.set(diagram_.order()[level], value);
      node = diagram_.child(level, node, value);
    }
    return word;
  }

  /// An exactly uniform word. The same seed gives the same words on every platform.
  Word sample(std::mt19937_64& random) const {
    if (diagram_.empty()) throw std::out_of_range("an empty diagram has no word to sample");
    const Number total = size();
    const std::size_t bits = bits_of(total);
    while (true) {
      Number rank = 0;
      for (std::size_t left = bits; left > 0;) {
        const std::size_t drawn = std::min<std::size_t>(left, 32);
        rank = static_cast<Number>(rank * (std::uint64_t{1} << drawn) + (random() >> (64 - drawn)));
        left -= drawn;
      }
      if (rank < total) return nth(std::move(rank));
    }
  }

  /// One such word, from a generator of its own.
  [[nodiscard]] Word sample(std::uint64_t seed) const {
    std::mt19937_64 random(seed);
    return sample(random);
  }

private:
  static Number add(Variable /*variable*/, const Number& low, const Number& high) {
    if constexpr (std::unsigned_integral<Number>) {
      if (high > std::numeric_limits<Number>::max() - low)
        throw std::overflow_error("there are too many words for this number type; use dd::Sampler");
    }
    return static_cast<Number>(low + high);
  }

  static std::size_t bits_of(const Number& number) {
    if constexpr (std::unsigned_integral<Number>) {
      return std::bit_width(number);
    } else {
      return msb(number) + 1;
    }
  }

  [[nodiscard]] Number below(Level level, NodeId node) const {
    return node == no_node ? Number{0} : suffixes_[level][node];
  }

  Diagram diagram_;
  std::vector<std::vector<Number>> suffixes_;
};

}  // namespace dodona::dd
