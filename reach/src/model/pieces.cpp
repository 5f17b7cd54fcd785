#include <algorithm>

#include <dodona/core/error.hpp>
#include <dodona/reach/detail/pieces.hpp>

namespace dodona::reach::detail {
namespace {

using Pieces = std::vector<Margins>;

Pieces intersections(const Pieces& left, const Pieces& right) {
  constexpr std::size_t most_pieces = 4096;
  if (left.size() * right.size() > most_pieces) {
    throw InputError("a proposition has more than " + std::to_string(most_pieces) +
                     " convex pieces, which is the limit");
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

Pieces pieces_where(const Predicate& predicate, bool wanted, ModeId mode) {
  using Kind = Predicate::Kind;
  const Expression& value = predicate.expression;
  if (predicate.kind == Kind::negation) return pieces_where(predicate.parts[0], !wanted, mode);
  if (predicate.kind == Kind::in_mode) return Pieces((predicate.mode == mode) == wanted ? 1 : 0);
  if (predicate.kind == Kind::at_most_zero) return {Margins{value.times(wanted ? -1 : 1)}};
  if (predicate.kind == Kind::equals_zero) {
    return wanted ? Pieces{Margins{value, value.times(-1)}}
                  : Pieces{Margins{value}, Margins{value.times(-1)}};
  }
  const bool all = (predicate.kind == Kind::all) == wanted;
  Pieces result(all ? 1 : 0);
  for (const Predicate& part : predicate.parts) {
    const Pieces more = pieces_where(part, wanted, mode);
    if (all) result = intersections(result, more);
    if (!all) result.insert(result.end(), more.begin(), more.end());
  }
  return result;
}

}  // namespace

std::vector<Margins> convex_pieces(const Predicate& predicate, ModeId mode) {
  std::vector<Margins> pieces = pieces_where(predicate, true, mode);
  // A test of the mode alone is met with nothing to spare.
  for (Margins& piece : pieces) piece.resize(std::max<std::size_t>(piece.size(), 1));
  return pieces;
}

}  // namespace dodona::reach::detail
