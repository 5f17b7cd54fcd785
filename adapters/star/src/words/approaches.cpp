#include "approaches.hpp"

#include <algorithm>
#include <limits>
#include <set>

#include <fmt/core.h>

#include <dodona/lp/optimize.hpp>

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

std::vector<Approaches::Piece>& Approaches::pieces_of(Watch& watch, reach::ModeId mode) const {
  const auto [entry, added] = watch.pieces.try_emplace(mode);
  if (!added) return entry->second;
  const reach::Predicate predicate =
      model_.expand(model_.propositions[watch.nearest.where.proposition].predicate);
  try {
    for (Margins& margins : convex_pieces(watch.nearest.unwanted ? predicate : !predicate, mode))
      entry->second.push_back({margins, std::vector<Samples>(margins.size())});
  } catch (const InputError&) {
    watch.reached = true;  // With that many pieces, nothing is said about it.
  }
  return entry->second;
}

void Approaches::look(const reach::Snapshot& snapshot) {
  for (Watch& watch : watches_) {
    const auto reads = [&](reach::StepRange range) { return range.contains(snapshot.step); };
    if (watch.reached || std::ranges::none_of(watch.steps, reads)) continue;
    for (Piece& piece : pieces_of(watch, snapshot.mode)) {
      if (piece.in_a_row == 0 || piece.newest != snapshot.step) {
        interpolate(watch, piece);
        piece.in_a_row = piece.newest.next() == snapshot.step ? piece.in_a_row + 1 : 1;
        piece.newest = snapshot.step;
        for (Samples& samples : piece.samples) samples = {samples[1], samples[2], -far_away};
      }
      measure(watch, piece, snapshot);
    }
  }
}

/// The ranges bound the distance. An LP makes it exact where that is cheap, or where the bound says
/// nothing.
void Approaches::measure(Watch& watch, Piece& piece, const reach::Snapshot& snapshot) const {
  constexpr std::size_t cheap_columns = 64;
  double distance = -far_away;
  for (std::size_t i = 0; i < piece.margins.size(); ++i) {
    const lp::Range range = snapshot.range(piece.margins[i]);
    piece.samples[i][2] = std::max(piece.samples[i][2], range.center + range.radius);
    distance = std::max(distance, -(range.center + range.radius));
  }
  if (distance >= watch.nearest.distance) return;

  bool attained = is_plain(snapshot, piece.margins);
  const bool cheap = model_.states.size() + snapshot.step * model_.inputs.size() <= cheap_columns;
  if (!attained && (cheap || distance <= 0)) {
    attained = true;
    distance = std::max(distance, -greatest_margin(table_, snapshot, piece.margins));
  }
  watch.reached = watch.reached || distance <= 0;
  if (distance >= watch.nearest.distance) return;
  watch.nearest.where.step = snapshot.step;
  watch.nearest.distance = distance;
  watch.nearest.attained = attained;
}

/// Lays a parabola through each margin's samples, and looks for a time at which all are above 0.
void Approaches::interpolate(Watch& watch, const Piece& piece) {
  constexpr int parts = 32;
  if (watch.crossed_after || piece.in_a_row < 2) return;
  const bool curved = piece.in_a_row > 2;
  const auto bend = [&](const Samples& at) { return curved ? at[0] - 2 * at[1] + at[2] : 0; };
  const auto stays_below = [&](const Samples& at) {
    return std::max({at[curved ? 0 : 1], at[1], at[2]}) + std::abs(bend(at)) < 0;
  };
  // Where the ranges overlap the set at a sample, they show nothing about the time beside it.
  const auto overlaps = [&](std::size_t sample) {
    return std::ranges::all_of(piece.samples, [&](const Samples& at) { return at[sample] >= 0; });
  };
  if (std::ranges::any_of(piece.samples, stays_below) || (curved && overlaps(0)) || overlaps(1) ||
      overlaps(2)) {
    return;
  }
  for (int part = curved ? -parts : 0; part < parts; ++part) {
    const double time = static_cast<double>(part) / parts;
    const auto inside = [&](const Samples& at) {
      return at[1] + time * (at[2] - at[1]) + time * (time - 1) * bend(at) / 2 >= 0;
    };
    if (!std::ranges::all_of(piece.samples, inside)) continue;
    watch.crossed_after = reach::Step{piece.newest - (part < 0 ? 2 : 1)};
    return;
  }
}

std::vector<Approach> Approaches::nearest(const reach::ReachGraph& graph) const {
  std::vector<Approach> found;
  for (const Watch& watch : watches_) {
    Approach approach = watch.nearest;
    const std::size_t proposition = approach.where.proposition;
    if (const auto& unlisted = graph.unlisted;
        unlisted && approach.unwanted && unlisted->distances[proposition] < approach.distance) {
      approach = {
          {proposition, unlisted->after}, true, unlisted->distances[proposition], false, true};
    }
    if (!watch.reached && approach.distance != far_away) found.push_back(approach);
  }
  return found;
}

void Approaches::report(Characterization& result) {
  result.approaches = nearest(*result.graph);
  for (Watch& watch : watches_) {
    if (watch.reached) continue;
    for (const auto& entry : watch.pieces) {
      for (const Piece& piece : entry.second) interpolate(watch, piece);
    }
    if (!watch.crossed_after) continue;
    const auto step = static_cast<double>(*watch.crossed_after);
    result.warnings.push_back(fmt::format(
        "the samples suggest that {} {} between steps {} and {} (t = {:.6g} to {:.6g}), which the "
        "verdict does not cover; try a smaller dt",
        model_.propositions[watch.nearest.where.proposition].name,
        watch.nearest.unwanted ? "holds" : "fails", step, step + 1, step * model_.dt.value_or(1),
        (step + 1) * model_.dt.value_or(1)));
  }
}

}  // namespace dodona::star::detail
