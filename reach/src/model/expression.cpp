#include <algorithm>

#include <dodona/reach/expression.hpp>

#include "../numbers/folding.hpp"

namespace dodona::reach {

Expression& Expression::add(double factor, const Expression& other) {
  for (const auto& [symbol, coefficient] : other.terms) {
    double& sum = terms[symbol];
    sum = detail::fold(sum, factor, coefficient);
    if (sum == 0) terms.erase(symbol);
  }
  constant = detail::fold(constant, factor, other.constant);
  return *this;
}

bool Expression::uses(Symbol::Kind kind) const {
  const auto first = terms.lower_bound({kind, 0});
  return first != terms.end() && first->first.kind == kind;
}

Expression Expression::substitute(const std::function<Expression(Symbol)>& meaning) const {
  return detail::Unrounded::of(*this, meaning).rounded();
}

std::vector<const Predicate*> Predicate::leaves() const {
  if (is_constraint() || kind == Kind::in_mode) return {this};
  std::vector<const Predicate*> found;
  for (const Predicate& part : parts) {
    for (const Predicate* leaf : part.leaves()) found.push_back(leaf);
  }
  return found;
}

std::vector<Predicate> Predicate::conjuncts() const {
  if (kind != Kind::all) return {*this};
  std::vector<Predicate> found;
  for (const Predicate& part : parts) {
    for (Predicate& conjunct : part.conjuncts()) found.push_back(std::move(conjunct));
  }
  return found;
}

bool Predicate::uses(Symbol::Kind symbol_kind) const {
  return std::ranges::any_of(
      leaves(), [&](const Predicate* leaf) { return leaf->expression.uses(symbol_kind); });
}

Predicate Predicate::map(const std::function<Predicate(const Predicate&)>& rewrite) const {
  if (is_constraint() || kind == Kind::in_mode) return rewrite(*this);
  Predicate result{kind};
  for (const Predicate& part : parts) result.parts.push_back(part.map(rewrite));
  return result;
}

Predicate Predicate::substitute(const std::function<Expression(Symbol)>& meaning) const {
  return map([&](const Predicate& leaf) {
    return Predicate{leaf.kind, {}, leaf.expression.substitute(meaning), leaf.mode};
  });
}

}  // namespace dodona::reach
