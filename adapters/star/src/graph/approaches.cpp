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
    : model_(model), table_(table) {
  std::set<std::pair<std::size_t, bool>> unwanted;
  collect_unwanted(model.specification.formula, true, unwanted);
  const auto read = reach::steps_read(model.specification.formula, model.propositions.size());
  for (const auto& [proposition, value] : unwanted)
    watches_.push_back({{{proposition, {}}, value, far_away}, read[proposition]});
}

const std::vector<Margins>& Approaches::pieces_of(Watch& watch, reach::ModeId mode) const {
  const auto [entry, added] = watch.pieces.try_emplace(mode);
  if (!added) return entry->second;
  const reach::Predicate predicate =
      model_.expand(model_.propositions[watch.nearest.where.proposition].predicate);
  try {
    entry->second = convex_pieces(watch.nearest.unwanted ? predicate : !predicate, mode);
  } catch (const InputError&) {
    watch.reached = true;  // With that many pieces, nothing is said about it.
  }
  return entry->second;
}

void Approaches::look(const reach::Snapshot& snapshot) {
  for (Watch& watch : watches_) {
    const auto reads = [&](reach::StepRange range) { return range.contains(snapshot.step); };
    if (watch.reached || std::ranges::none_of(watch.steps, reads)) continue;
    for (const Margins& piece : pieces_of(watch, snapshot.mode)) measure(watch, piece, snapshot);
  }
}

/// The ranges bound the distance. An LP makes it exact where that is cheap, or where the bound says
/// nothing.
void Approaches::measure(Watch& watch, const Margins& piece,
                         const reach::Snapshot& snapshot) const {
  constexpr std::size_t cheap_columns = 64;
  double distance = -margin_bound(snapshot, piece);
  if (distance >= watch.nearest.distance) return;

  bool attained = is_plain(snapshot, piece);
  const bool cheap = model_.states.size() + snapshot.step * model_.inputs.size() <= cheap_columns;
  if (!attained && (cheap || distance <= 0)) {
    attained = true;
    distance = std::max(distance, -greatest_margin(table_, snapshot, piece));
  }
  watch.reached = watch.reached || distance <= 0;
  if (distance >= watch.nearest.distance) return;
  watch.nearest.where.step = snapshot.step;
  watch.nearest.distance = distance;
  watch.nearest.attained = attained;
}

std::vector<Approach> Approaches::nearest(const reach::ReachGraph& graph) const {
  const std::vector<reach::detail::Event> events = reach::detail::events_of(model_);
  std::vector<Approach> found;
  for (const Watch& watch : watches_) {
    Approach approach = watch.nearest;
    const std::size_t proposition = approach.where.proposition;
    if (const auto& unlisted = graph.unlisted;
        unlisted && approach.unwanted == events[proposition].value &&
        unlisted->distances[proposition] < approach.distance) {
      approach = {{proposition, unlisted->after},
                  approach.unwanted,
                  unlisted->distances[proposition],
                  false,
                  true};
    }
    if (!watch.reached && approach.distance != far_away) found.push_back(approach);
  }
  return found;
}

}  // namespace dodona::star::detail
