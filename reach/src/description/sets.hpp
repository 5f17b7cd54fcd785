#pragma once

#include <string>
#include <vector>

#include <dodona/reach/model.hpp>

#include "matrices.hpp"

namespace dodona::reach::detail {

enum class Fit {
  tight,       ///< LPs fit the box to the set.
  as_written,  ///< The first bound on each side is the box, and all else is a cut. It takes no LP.
  /// Within all the sets that the noise allows, and not around them. A box may have its sides
  /// crossed, and a zonotope is the middle one.
  inward
};

class EmptySet : public InputError {
public:
  using InputError::InputError;
};

/// Collects the bounds and constraints of an initial or input set.
class SetBuilder {
public:
  /// The set ranges over the symbols of `kind`, called `names`. `what` names it in messages.
  SetBuilder(Symbol::Kind kind, std::vector<std::string> names, std::string what,
             Fit fit = Fit::tight, const Noise* noise = nullptr);

  void bound(std::size_t coordinate, lp::Interval side);
  /// Takes a conjunction of constraints without outputs. A strict one is taken with its boundary.
  void constrain(const Predicate& predicate, const Origin& origin);
  [[nodiscard]] const lp::Polytope& so_far() const { return set_; }

  /// Throws InputError if the set is unbounded. Both this and constrain() may throw EmptySet.
  [[nodiscard]] lp::Polytope finish(const Origin& origin) const;

private:
  void at_most_zero(const Expression& given, const Origin& origin);

  Symbol::Kind kind_;
  std::vector<std::string> names_;
  std::string what_;
  Fit fit_;
  const Noise* noise_;  ///< If set, the set is around those that the noise allows.
  lp::Polytope set_;
};

/// What a set is of, and how its numbers are read.
struct SetForm {
  const Model& model;  ///< It has its names and outputs already.
  Symbol::Kind kind;
  std::string what;
  Fit fit;
  Vocabulary constants;
  MatrixReader& matrices;
  /// The first of the states or inputs, or all.
  std::vector<std::string> covered = kind == Symbol::Kind::state ? model.states : model.inputs;

  [[nodiscard]] const std::vector<std::string>& names() const { return covered; }
  [[nodiscard]] const char* noun() const {
    return kind == Symbol::Kind::state ? "states" : "inputs";
  }
};

/// As is_stored. A constraint may look like the name of a file, but for its comparison.
bool is_set_in_a_table(const Node& value);

/// A set in any of the forms of a model file.
lp::Polytope read_set(const Node& value, const SetForm& form);

/// `set` with further coordinates, up to `dimension`. Each is 0, or equals the one that `copies`
/// has.
lp::Polytope extended(lp::Polytope set, std::size_t dimension,
                      const std::map<std::size_t, std::size_t>& copies);

/// The bounds and cuts of `set` as constraints on the symbols of `kind`.
std::vector<Predicate> constraints_of(const lp::Polytope& set, Symbol::Kind kind);

}  // namespace dodona::reach::detail
