#pragma once

/// The tolerances that several parts of the feasibility layer share. Those of one solver alone,
/// such as its least pivot, stand beside it, and reach/src/numbers/error_model.hpp has those of the
/// dynamics. Columns range over [-1, 1] and rows are scaled to a half-range of 1, so the same
/// numbers serve every model in any units.
namespace dodona::lp::tolerance {

/// A witness must clear a row by this much, and may miss a firm one by as much. It is far above the
/// rounding error of a row with a million terms.
inline constexpr double decision = 1e-9;

/// Solvers aim this far inside a row, so that a vertex still clears `decision`.
inline constexpr double aim = 1e-8;

/// What Clp and the screen may leave unsatisfied: well below the distance between the two above.
inline constexpr double solver = 1e-10;

/// Rows this close differ by rounding alone, and are stored once.
inline constexpr double same_row = 1e-11;

/// Leading coefficients that add up to less than this are below a double's rounding, and dropped.
inline constexpr double negligible = 1e-17;

/// A ray must miss by this much, or by the rows' own error where that is larger. It leaves room for
/// a row's normal and bound each to have been stored as another's. What has neither a witness nor a
/// ray is borderline.
inline constexpr double refutation = 3 * same_row;

/// An optimum counts as checked when its dual bound is this close.
inline constexpr double optimality = 1e-7;

/// The Farkas gap from which the MILP calls two polytopes different.
inline constexpr double farkas_gap = 1e-8;

/// The narrowest gap that leaves room for a solver to aim at both of its sides.
inline constexpr double finest_epsilon = 2 * aim;

/// Points this close cannot be told apart at all: a few hundred roundings of a double.
inline constexpr double resolution = 1e-13;

/// The default gap between a constraint and its negation, in half-ranges.
inline constexpr double default_epsilon = 1e-6;

}  // namespace dodona::lp::tolerance
