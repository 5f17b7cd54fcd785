#pragma once

#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "moves.hpp"

namespace dodona::reach::detail {

/// Past either of these the graph is cut short, and the result marked incomplete.
inline constexpr std::size_t most_sets_a_step = 200'000;
inline constexpr std::size_t most_coefficients = std::size_t{1} << 28U;  // 2 GB

/// The executions that are in one mode with one state function at the current step, or, without an
/// image, those that have blocked or are left unlisted.
struct Place {
  ModeId mode;
  Image::Ref image;
  std::vector<lp::Conjunction> sets;
  JunctionId junction{};
  bool safe = false;  ///< A hull shows that no proposition can hold for them again.
};

/// The places of the next step, with those that are the same made one.
class NextPlaces {
public:
  std::size_t add(const Move& move, std::vector<lp::Conjunction> sets) {
    const std::size_t at = find(move);
    sets_ += sets.size();
    if (at == places.size()) {
      places.push_back({move.mode, move.image, std::move(sets)});
      arrivals.push_back(0);
      footprint_ += move.image ? move.image->footprint() : 0;
    } else {
      std::move(sets.begin(), sets.end(), std::back_inserter(places[at].sets));
    }
    ++arrivals[at];
    return at;
  }

  /// Empties it, but keeps its memory.
  void clear() {
    places.clear();
    arrivals.clear();
    index_.clear();
    blocked_.reset();
    sets_ = footprint_ = 0;
  }

  [[nodiscard]] bool too_large() const {
    return sets_ > most_sets_a_step || footprint_ > most_coefficients;
  }

  std::vector<Place> places;
  std::vector<std::size_t> arrivals;

private:
  std::size_t find(const Move& move) {
    if (!move.image) return *(blocked_ = blocked_.value_or(places.size()));
    const auto* star = dynamic_cast<const WholeImage*>(move.image.get());
    if (star == nullptr) return places.size();
    const lp::Interval print = star->fingerprint();
    if (!std::isfinite(print.radius())) return places.size();
    const auto last = index_.upper_bound({move.mode, print.high});
    for (auto at = index_.lower_bound({move.mode, print.low}); at != last; ++at) {
      if (whole(*places[at->second].image).same_as(*move.image)) return at->second;
    }
    index_.emplace(std::pair(move.mode, print.center()), places.size());
    return places.size();
  }

  std::multimap<std::pair<ModeId, double>, std::size_t> index_;
  std::optional<std::size_t> blocked_;
  std::size_t sets_ = 0;
  std::size_t footprint_ = 0;
};

}  // namespace dodona::reach::detail
