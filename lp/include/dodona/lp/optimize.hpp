#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include <dodona/lp/conditions.hpp>

/// Optimisation over the literals among some conditions. Disjunctions are passed over, except by
/// best_cell, so over a region that is not convex a value is an upper bound.
namespace dodona::lp {

struct Optimum {
  Point point;
  double value = 0;
  /// How far from the point every row still holds, in each coordinate.
  double radius = 0;
  /// Whether dual values confirm `value` as the maximum. The point is checked in any case.
  bool proved = true;
};

/// The centre of the largest cube inside both the rows and the unit box, with its radius as the
/// value. Where the cell is flat the radius is 0, and the point is clear of the rows that are not
/// firm. Nothing if the cell is empty.
/// The search ends at a radius of `enough`.
std::optional<Optimum> center(const Conditions& table, std::span<const Condition> members,
                              double enough = 0.9999);

/// Maximises the least of `forms`, which must not be empty. Nothing if the cell is empty.
std::optional<Optimum> maximize(const Conditions& table, std::span<const Condition> members,
                                std::span<const Form> forms);

/// Multipliers for `literals` with which lp::upper_bound gives the maximum of `form`.
std::vector<double> multipliers_for(const Conditions& table, std::span<const Condition> literals,
                                    const Form& form);

/// The least and greatest value of `form`. Nothing if the cell is empty.
std::optional<Interval> range_over(const Conditions& table, std::span<const Condition> members,
                                   const Form& form);

/// The literals of the convex piece of `members` in which `point` lies deepest.
std::vector<Condition> cell_around(const Conditions& table, std::span<const Condition> members,
                                   std::span<const double> point);

using Objective = std::function<std::optional<Optimum>(std::span<const Condition>)>;

/// What best_cell cannot exceed, given the objective's answer for `members`. Nothing if that answer
/// meets the disjunctions too, and so is the best.
std::optional<double> bound_of_cells(const Conditions& table, std::span<const Condition> members,
                                     const Optimum& relaxed, const Objective& objective);

/// Branch and bound over the convex pieces of `members`: the best optimum above `floor`, if any.
std::optional<Optimum> best_cell(const Conditions& table, std::span<const Condition> members,
                                 const Objective& objective, double floor);

}  // namespace dodona::lp
