#include "approaches.hpp"

#include <algorithm>
#include <limits>
#include <set>

#include <dodona/lp/optimize.hpp>
#include <dodona/reach/detail/events.hpp>

namespace dodona::star::detail {
namespace {

constexpr double far_away = std::numeric_limits<double>::infinity();

/// The values of propositions that count against `formula` being `wanted`.
void collect_unwanted(const reach::Formula& formula, bool wanted,
                      std::set<std::pair<std::size_t, bool>>& found) {
  using Kind = reach::Formula::Kind;
  if (formula.kind == Kind::proposition) found.emplace(formula.proposition, !wanted);
  for (const reach::Formula& part : formula.parts)
    collect_unwanted(part, wanted != (formula.kind == Kind::negation), found);
}

}  // namespace

Approaches::Approaches(const reach::Model& model, const lp::Conditions& table)
    : model_(model), events_(reach::detail::events_of(model)) {
  // Kinks can take any number, and a bound on the distance is then enough.
  const std::size_t most_lps = model.has_kinks() ? 400 : SIZE_MAX;
  std::set<std::pair<std::size_t, bool>> unwanted;
  collect_unwanted(model.specification.formula, true, unwanted);
  const auto read = reach::steps_read(model.specification.formula, model.propositions.size());
  for (const auto& [proposition, value] : unwanted)
    watches_.push_back({proposition, value, Peak(table, most_lps), read[proposition]});
}

const std::vector<Margins>& Approaches::pieces_of(Watch& watch, reach::ModeId mode) const {
  const auto [entry, added] = watch.pieces.try_emplace(mode);
  if (!added) return entry->second;
  const reach::Predicate predicate =
      model_.expand(model_.propositions[watch.proposition].predicate);
  try {
    entry->second = convex_pieces(watch.unwanted ? predicate : !predicate, mode);
  } catch (const InputError&) {
    watch.reached = true;  // With that many pieces, nothing is said about it.
  }
  return entry->second;
}

/// The ranges bound the distance. LPs make it exact where that is cheap, or where the bound says
/// nothing.
void Approaches::look(const reach::Snapshot& snapshot) {
  constexpr std::size_t cheap_columns = 64;
  const bool cheap = model_.has_kinks() ||
                     model_.states.size() + snapshot.step * model_.inputs.size() <= cheap_columns;
  for (Watch& watch : watches_) {
    const auto reads = [&](reach::StepRange range) { return range.contains(snapshot.step); };
    if (watch.reached || std::ranges::none_of(watch.steps, reads)) continue;
    const bool occurs = watch.unwanted == events_[watch.proposition].value &&
                        std::ranges::count(snapshot.possible, watch.proposition) > 0;
    watch.reached = occurs;
    if (occurs) continue;
    for (const Margins& piece : pieces_of(watch, snapshot.mode))
      watch.peak.add(snapshot, piece, cheap || margin_bound(snapshot, piece) >= 0);
    watch.reached = watch.reached || watch.peak.so_far().value >= 0;
  }
}

std::vector<Approach> Approaches::nearest(const reach::ReachGraph& graph) {
  std::vector<Approach> found;
  for (Watch& watch : watches_) {
    if (watch.reached) continue;
    const auto [value, step, attained, point] = watch.peak.height();
    const std::size_t proposition = watch.proposition;
    Approach approach{{proposition, step}, watch.unwanted, -value, attained};
    if (const auto& unlisted = graph.unlisted;
        unlisted && approach.unwanted == events_[proposition].value &&
        unlisted->distances[proposition] < approach.distance) {
      approach = {{proposition, unlisted->after},
                  approach.unwanted,
                  unlisted->distances[proposition],
                  false,
                  true};
    }
    if (approach.distance > 0 && approach.distance != far_away) found.push_back(approach);
  }
  return found;
}

}  // namespace dodona::star::detail
