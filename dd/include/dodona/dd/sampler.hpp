#pragma once

#include <random>
#include <stdexcept>
#include <utility>
#include <vector>

#include <dodona/dd/count.hpp>

namespace dodona::dd {

/// Reaches any word by its rank, in time linear in the variables.
class Sampler {
public:
  explicit Sampler(Diagram diagram)
      : diagram_(std::move(diagram)), suffixes_(detail::suffix_counts(diagram_)) {}

  [[nodiscard]] Count size() const { return below(Level{0}, diagram_.root()); }

  /// The word that words() gives at position `rank`, counted from 0.
  [[nodiscard]] Word nth(Count rank) const {
    if (rank < 0 || rank >= size()) throw std::out_of_range("there is no word of that rank");
    Word word(diagram_.variable_count());
    NodeId node = diagram_.root();
    for (Level level; level < word.size(); ++level) {
      const Count with_zero = below(level.next(), diagram_.child(level, node, false));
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
    const Count total = size();
    const std::size_t bits = boost::multiprecision::msb(total) + 1;
    while (true) {
      Count rank = 0;
      for (std::size_t left = bits; left > 0;) {
        const std::size_t drawn = std::min<std::size_t>(left, 32);
        rank *= std::uint64_t{1} << drawn;
        rank += random() >> (64 - drawn);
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
  [[nodiscard]] Count below(Level level, NodeId node) const {
    return node == no_node ? Count{0} : suffixes_[level][node];
  }

  Diagram diagram_;
  std::vector<std::vector<Count>> suffixes_;
};

}  // namespace dodona::dd
