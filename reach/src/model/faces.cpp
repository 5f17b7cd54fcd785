#include <algorithm>

#include <dodona/reach/faces.hpp>

#include "bands.hpp"

namespace dodona::reach {
namespace {

void add_invariant_faces(const Predicate& predicate, bool positive, std::vector<Face>& faces) {
  if (predicate.kind == Predicate::Kind::at_most_zero && !predicate.expression.terms.empty()) {
    Expression value = predicate.expression.times(positive ? 1 : -1);
    if (std::ranges::count(faces, value, &Face::value) == 0) faces.push_back({std::move(value)});
  }
  for (const Predicate& part : predicate.parts)
    add_invariant_faces(part, positive != (predicate.kind == Predicate::Kind::negation), faces);
}

}  // namespace

std::vector<detail::Band> detail::bands_of(const Predicate& guard) {
  std::vector<Band> bands;
  std::vector<Expression> sides;
  for (const Predicate& part : guard.conjuncts()) {
    const bool strict = part.kind == Predicate::Kind::negation;
    const Predicate& leaf = strict ? part.parts[0] : part;
    if (leaf.expression.terms.empty() || leaf.expression.uses(Symbol::Kind::input)) continue;
    if (part.kind == Predicate::Kind::equals_zero)
      bands.push_back({leaf.expression, leaf.expression.times(-1)});
    if (leaf.kind != Predicate::Kind::at_most_zero) continue;
    const Expression side = leaf.expression.times(strict ? -1 : 1);
    for (const Expression& earlier : sides) {
      if (earlier.terms == side.times(-1).terms) bands.push_back({earlier, side});
    }
    sides.push_back(side);
  }
  for (const Predicate& part : guard.conjuncts()) {
    for (std::size_t i = 0; part.kind == Predicate::Kind::any && i < part.parts.size(); ++i)
      std::ranges::move(bands_of(part.parts[i]), std::back_inserter(bands));
  }
  return bands;
}

std::vector<Face> faces_of(const Model& model, ModeId mode) {
  std::vector<Face> faces;
  add_invariant_faces(model.expand(model.modes.at(mode).invariant), true, faces);
  for (const Transition& transition : model.transitions) {
    if (transition.from != mode) continue;
    for (const detail::Band& band : detail::bands_of(model.expand(transition.guard))) {
      const auto same = [&](const Face& face) { return band.is_bounded_by(face.value); };
      if (band.is_equality() && std::ranges::none_of(faces, same))
        faces.push_back({band.one, false});
    }
  }
  return faces;
}

}  // namespace dodona::reach
