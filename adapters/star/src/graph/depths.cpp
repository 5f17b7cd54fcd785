#include "depths.hpp"

#include <algorithm>
#include <cmath>

namespace dodona::star {

std::optional<Depth> Characterization::depth_in(const Window& window) const {
  std::optional<Depth> deepest;
  const auto step_of = [](const Depth& depth) { return depth.where.step; };
  for (auto at = std::ranges::lower_bound(depths, window.first, {}, step_of);
       at != depths.end() && at->where.step <= window.last; ++at) {
    if (at->where.proposition == window.proposition && (!deepest || at->value > deepest->value))
      deepest = *at;
  }
  return deepest && std::isfinite(deepest->value) ? deepest : std::nullopt;
}

namespace detail {

const std::vector<Margins>& Depths::pieces_of(std::size_t proposition, reach::ModeId mode) {
  const auto [known, added] = pieces_.try_emplace({proposition, mode});
  try {
    if (added) known->second = convex_pieces(model_.expand(events_[proposition]), mode);
  } catch (const InputError&) {
    known->second = {Margins{}};  // With that many pieces, nothing bounds its depth.
  }
  return known->second;
}

Depth& Depths::entry_for(reach::Reading where) {
  for (auto at = found_.rbegin(); at != found_.rend() && at->where.step == where.step; ++at) {
    if (at->where == where) return *at;
  }
  return found_.emplace_back(Depth{where, 0, true});
}

/// The ranges bound a depth. LPs make it exact, until they have had this many columns in all.
void Depths::look(const reach::Snapshot& set) {
  constexpr std::size_t most_columns = 100'000;
  constexpr std::size_t columns_a_start = 100;  // What the smallest LP costs.
  for (const std::size_t proposition : set.possible) {
    Depth& deepest = entry_for({proposition, set.step});
    const std::size_t cost = columns_a_start + table_.dimension();
    const std::size_t lps = columns_solved_ < most_columns
                                ? (most_columns - columns_solved_) / cost + set.sets.size()
                                : 0;
    Peak peak(table_, lps);
    for (const Margins& piece : pieces_of(proposition, set.mode)) {
      if (margin_bound(set, piece) > deepest.value) peak.add(set, piece, lps > 0);
    }
    if (const Peak::Height top = peak.height(); top.value > deepest.value)
      deepest = {deepest.where, top.value, top.attained};
    columns_solved_ += (lps - peak.lps_left()) * cost;
  }
}

}  // namespace detail
}  // namespace dodona::star
