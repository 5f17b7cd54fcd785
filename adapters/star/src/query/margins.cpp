#include "margins.hpp"

#include <cmath>
#include <utility>

#include <dodona/lp/optimize.hpp>

namespace dodona::star::detail {
namespace {

using Kind = reach::Predicate::Kind;
using Pieces = std::vector<Margins>;

Pieces intersections(const Pieces& left, const Pieces& right) {
  constexpr std::size_t most_pieces = 4096;
  if (left.size() * right.size() > most_pieces) {
    throw InputError("a proposition has more than " + std::to_string(most_pieces) +
                     " convex pieces, which is the limit for depth");
  }
  Pieces result;
  for (const Margins& a : left) {
    for (const Margins& b : right) {
      Margins& both = result.emplace_back(a);
      both.insert(both.end(), b.begin(), b.end());
    }
  }
  return result;
}

Pieces pieces_where(const reach::Predicate& predicate, bool wanted, reach::ModeId mode) {
  const reach::Expression& value = predicate.expression;
  if (predicate.kind == Kind::negation) return pieces_where(predicate.parts[0], !wanted, mode);
  if (predicate.kind == Kind::in_mode) return Pieces((predicate.mode == mode) == wanted ? 1 : 0);
  if (predicate.kind == Kind::at_most_zero) return {Margins{value.times(wanted ? -1 : 1)}};
  if (predicate.kind == Kind::equals_zero) {
    return wanted ? Pieces{Margins{value, value.times(-1)}}
                  : Pieces{Margins{value}, Margins{value.times(-1)}};
  }
  const bool all = (predicate.kind == Kind::all) == wanted;
  Pieces result(all ? 1 : 0);
  for (const reach::Predicate& part : predicate.parts) {
    const Pieces more = pieces_where(part, wanted, mode);
    if (all) result = intersections(result, more);
    if (!all) result.insert(result.end(), more.begin(), more.end());
  }
  return result;
}

}  // namespace

std::vector<Margins> convex_pieces(const reach::Predicate& predicate, reach::ModeId mode) {
  std::vector<Margins> pieces = pieces_where(predicate, true, mode);
  // A test of the mode alone is met with nothing to spare.
  for (Margins& piece : pieces) piece.resize(std::max<std::size_t>(piece.size(), 1));
  return pieces;
}

double margin_bound(const reach::Snapshot& set, const Margins& margins) {
  double bound = HUGE_VAL;
  for (const reach::Expression& margin : margins) {
    const lp::Range range = set.range(margin);
    bound = std::min(bound, range.center + range.radius);
  }
  return bound;
}

double greatest_margin(const lp::Conditions& table, const reach::Snapshot& set,
                       const Margins& margins) {
  std::vector<lp::Form> forms;
  for (const reach::Expression& margin : margins) forms.push_back(set.form(margin));
  const std::span<const lp::Condition> cuts = set.all_cuts();
  double greatest = -HUGE_VAL;
  for (const lp::Conjunction& part : set.sets) {
    std::vector<lp::Condition> members(cuts.begin(), cuts.end());
    members.insert(members.end(), part.members().begin(), part.members().end());
    const auto deepest = lp::best_cell(
        table, members, [&](auto cell) { return lp::maximize(table, cell, forms); }, greatest);
    if (deepest) greatest = deepest->value;
  }
  return greatest;
}

bool is_plain(const reach::Snapshot& set, const Margins& margins) {
  return margins.size() == 1 && set.domain.empty() && set.sets.front().members().empty() &&
         set.all_cuts().empty();
}

}  // namespace dodona::star::detail
