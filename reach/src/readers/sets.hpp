#pragma once

#include <string>
#include <vector>

#include <dodona/reach/model.hpp>

#include "document.hpp"

namespace dodona::reach::detail {

/// Collects the bounds and constraints of an initial or input set.
class SetBuilder {
public:
  /// The set ranges over the symbols of `kind`, called `names`. `what` names it in messages.
  SetBuilder(Symbol::Kind kind, std::vector<std::string> names, std::string what);

  void bound(std::size_t coordinate, lp::Interval side);
  /// Takes a conjunction of constraints without outputs. A strict one is taken with its boundary.
  void constrain(const Predicate& predicate, const Origin& origin);
  [[nodiscard]] const lp::Polytope& so_far() const { return set_; }

  /// Throws InputError if the set is empty or unbounded. Without `solve` no LP is used, and the box
  /// stays as it was given.
  [[nodiscard]] lp::Polytope finish(const Origin& origin, bool solve = true) const;

private:
  void at_most_zero(const Expression& expression, const Origin& origin);

  Symbol::Kind kind_;
  std::vector<std::string> names_;
  std::string what_;
  lp::Polytope set_;
};

/// A set in any of the forms of a model file. `model` already has its names and outputs.
lp::Polytope read_set(const Value& value, const Model& model, Symbol::Kind kind,
                      const std::string& what, bool solve);

/// The bounds and cuts of `set` as constraints on the symbols of `kind`.
std::vector<Predicate> constraints_of(const lp::Polytope& set, Symbol::Kind kind);

}  // namespace dodona::reach::detail
