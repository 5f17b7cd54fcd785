#include <algorithm>
#include <limits>
#include <utility>

#include <dodona/lp/optimize.hpp>
#include <dodona/lp/tolerances.hpp>

#include "margin.hpp"

namespace dodona::lp {
namespace {

std::vector<detail::WeightedRow> rows_of(const Conditions& table,
                                         std::span<const Condition> members) {
  std::vector<detail::WeightedRow> rows;
  for (const Condition member : members) {
    if (table.is_literal(member)) rows.push_back({table.inequality(member), 0});
  }
  return rows;
}

/// A cube of radius r around x lies in the box exactly if x = (1 - r) z for a z in the box. With
/// s = r / (1 - r), the row a.x + r <= b becomes a.z + (1 - b) s <= b, so the box needs no rows.
std::optional<Optimum> largest_cube(std::vector<detail::WeightedRow>& rows, double enough) {
  const Interval stretch{-0.5, enough / (1 - enough)};
  if (rows.empty()) return Optimum{{}, 1, 1};
  for (auto& [row, weight] : rows) weight = std::max(0.0, 1 - row.bound);
  auto margin = detail::maximize_margin(rows, stretch);
  if (!margin || margin->value < tolerance::optimality) return std::nullopt;
  const double radius = margin->value / (1 + margin->value);
  for (double& value : margin->point) value *= 1 - radius;
  return Optimum{std::move(margin->point), radius, radius, margin->proved};
}

void collect_cell(const Conditions& table, Condition condition, std::span<const double> point,
                  std::vector<Condition>& literals) {
  if (table.is_literal(condition)) return literals.push_back(condition);
  std::vector<Condition> parts = table.parts(condition);
  if (table.kind(condition) == Conditions::Kind::any) {
    parts = {std::ranges::max(parts, {}, [&](Condition c) { return table.clearance(c, point); })};
  }
  for (const Condition part : parts) collect_cell(table, part, point, literals);
}

}  // namespace

std::optional<Optimum> center(const Conditions& table, std::span<const Condition> members,
                              double enough) {
  auto rows = rows_of(table, members);
  if (auto cube = largest_cube(rows, enough)) return cube;
  for (const bool firm_rows_give : {false, true}) {
    for (auto& [row, weight] : rows) {
      weight = firm_rows_give || row.boundary != Boundary::firm ? 1 : 0;
    }
    auto margin = detail::maximize_margin(rows, {-3, 3});
    if (margin && margin->value > -tolerance::aim) {
      return Optimum{std::move(margin->point), 0, 0, margin->proved};
    }
  }
  return std::nullopt;
}

std::optional<Optimum> maximize(const Conditions& table, std::span<const Condition> members,
                                std::span<const Form> forms) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  Interval reach{infinity, infinity};
  for (const Form& form : forms) {
    const Range range = form.range();
    reach = {std::min(reach.low, range.center - range.radius),
             std::min(reach.high, range.center + range.radius)};
  }
  std::vector<std::vector<double>> normals;
  std::vector<detail::WeightedRow> goals;
  for (const Form& form : forms) {
    const Range range = form.range();
    if (range.center - range.radius >= reach.high) continue;
    for (double& value : normals.emplace_back(form.coefficients)) value /= range.radius;
    goals.push_back(
        {{normals.back(), form.first, -1, range.center / range.radius}, 1 / range.radius});
  }

  // A vertex on a row's very edge could read as another word, so first keep a step back from it.
  for (const bool step_back : {true, false}) {
    auto rows = rows_of(table, members);
    for (auto& [row, weight] : rows) row.bound = step_back ? row.target() : row.bound;
    rows.insert(rows.end(), goals.begin(), goals.end());
    if (auto margin = detail::maximize_margin(rows, reach)) {
      return Optimum{std::move(margin->point), margin->value, 0, margin->proved};
    }
  }
  return std::nullopt;
}

std::optional<Interval> range_over(const Conditions& table, std::span<const Condition> members,
                                   const Form& form) {
  const auto high = maximize(table, members, std::array{form});
  const auto low = maximize(table, members, std::array{-form});
  if (!high || !low) return std::nullopt;
  return Interval{-low->value, high->value};
}

std::vector<Condition> cell_around(const Conditions& table, std::span<const Condition> members,
                                   std::span<const double> point) {
  std::vector<Condition> literals;
  for (const Condition member : members) collect_cell(table, member, point, literals);
  return literals;
}

std::optional<Optimum> best_cell(const Conditions& table, std::span<const Condition> members,
                                 const Objective& objective, double floor) {
  auto relaxed = objective(members);
  if (!relaxed || relaxed->value <= floor) return std::nullopt;
  const auto missed = std::ranges::find_if(members, [&](Condition member) {
    return !table.is_literal(member) &&
           table.clearance(member, relaxed->point) < relaxed->radius * (1 - tolerance::optimality);
  });
  if (missed == members.end()) return relaxed;

  std::optional<Optimum> best;
  for (const Condition part : table.parts(*missed)) {
    std::vector<Condition> narrowed(members.begin(), members.end());
    std::erase(narrowed, *missed);
    table.flatten(part, narrowed);
    if (auto found = best_cell(table, narrowed, objective, best ? best->value : floor)) {
      best = std::move(found);
    }
  }
  return best;
}

}  // namespace dodona::lp
