#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include <dodona/lp/optimize.hpp>
#include <dodona/lp/tolerances.hpp>

#include "cases.hpp"
#include "margin.hpp"

namespace dodona::lp {
namespace {

using Rows = std::vector<detail::WeightedRow>;

Rows rows_of(const Conditions& table, std::span<const Condition> members) {
  Rows rows;
  for (const Condition member : members) {
    if (table.is_literal(member)) rows.push_back({table.inequality(member), 0});
  }
  return rows;
}

/// A cube of radius r around x lies in the box exactly if x = (1 - r) z for a z in the box. With
/// s = r / (1 - r), the row a.x + r <= b becomes a.z + (1 - b) s <= b, so the box needs no rows.
std::optional<Optimum> largest_cube(Rows& rows, double enough) {
  const Interval stretch{-0.5, enough / (1 - enough)};
  if (rows.empty()) return Optimum{{}, 1, 1};
  if (rows.size() == 1 && rows[0].row.bound > 2 * tolerance::optimality - 1) {
    // The cube lies in the corner that is furthest from the row.
    const Inequality& row = rows[0].row;
    const double radius = std::min(enough, (1 + row.bound) / 2);
    Point point(row.end());
    std::ranges::transform(row.normal, std::span(point).subspan(row.first).begin(),
                           [&](double entry) {
                             return entry == 0 ? 0 : std::copysign(1 - radius, -row.sign * entry);
                           });
    return Optimum{std::move(point), radius, radius};
  }
  for (auto& [row, weight] : rows) weight = std::max(0.0, 1 - row.bound);
  auto margin = detail::maximize_margin(rows, stretch);
  if (!margin || margin->value < tolerance::optimality) return std::nullopt;
  const double radius = margin->value / (1 + margin->value);
  for (double& value : margin->point) value *= 1 - radius;
  return Optimum{std::move(margin->point), radius, radius, margin->proved};
}

/// The row s <= form. It points into `normal`.
detail::WeightedRow goal_row(const Form& form, std::vector<double>& normal) {
  const double radius = form.range().radius;
  normal = form.coefficients;
  for (double& value : normal) value /= radius;
  return {{normal, form.first, -1, form.constant / radius}, 1 / radius};
}

std::optional<Optimum> maximize_least(const Rows& cell, std::span<const Form> forms) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  Interval reach{infinity, infinity};
  for (const Form& form : forms) {
    const Range range = form.range();
    reach = {std::min(reach.low, range.center - range.radius),
             std::min(reach.high, range.center + range.radius)};
  }
  std::vector<std::vector<double>> normals;
  Rows goals;
  for (const Form& form : forms) {
    const Range range = form.range();
    if (range.center - range.radius < reach.high)
      goals.push_back(goal_row(form, normals.emplace_back()));
  }

  // A vertex on a row's very edge could read as another word, so first keep a step back from it.
  for (const bool step_back : {true, false}) {
    auto rows = cell;
    for (auto& [row, weight] : rows) row.bound = step_back ? row.target() : row.bound;
    rows.insert(rows.end(), goals.begin(), goals.end());
    if (auto margin = detail::maximize_margin(rows, reach)) {
      return Optimum{std::move(margin->point), margin->value, 0, margin->proved};
    }
  }
  return std::nullopt;
}

/// Rows that share no column, such as each step's input set, make independent problems.
std::optional<Optimum> maximize_by_blocks(Rows rows, const Form& form) {
  std::ranges::stable_sort(rows, {}, [](const detail::WeightedRow& one) { return one.row.first; });
  Point costs(form.first);
  costs.insert(costs.end(), form.coefficients.begin(), form.coefficients.end());
  Optimum best;
  for (const double cost : costs) best.point.push_back(cost > 0 ? 1 : cost < 0 ? -1 : 0);

  for (auto next = rows.begin(); next != rows.end();) {
    const std::size_t first = next->row.first;
    std::size_t end = next->row.end();
    Rows block;
    for (; next != rows.end() && next->row.first < end; ++next) {
      end = std::max(end, next->row.end());
      block.emplace_back(*next).row.first -= first;
    }
    costs.resize(std::max(costs.size(), end));
    best.point.resize(costs.size());
    const auto own = std::span(costs).subspan(first, end - first);
    const auto part = maximize_least(block, std::array{Form{{own.begin(), own.end()}}});
    if (!part) return std::nullopt;
    std::ranges::copy(part->point, std::span(best.point).subspan(first).begin());
    best.proved = best.proved && part->proved;
  }
  best.value = form(best.point);
  return best;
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

struct Case {
  Condition part;
  double bound;
};

/// The parts of a disjunction, the most promising first. If they are many, each is bounded by an LP
/// on its own rows alone, which costs far less than one with the rest.
std::vector<Case> cases_of(const Conditions& table, Condition disjunction, const Optimum& relaxed,
                           const Objective& objective) {
  constexpr std::size_t few_parts = 8;
  std::vector<Case> cases;
  const auto collect = [&](const auto& self, Condition condition) -> void {
    if (table.kind(condition) != Conditions::Kind::any)
      return cases.push_back({condition, relaxed.value});
    for (const Condition part : detail::nearest_first(table, condition, relaxed.point))
      self(self, part);
  };
  collect(collect, disjunction);
  if (cases.size() <= few_parts) return cases;
  for (auto& [part, bound] : cases) {
    std::vector<Condition> own;
    table.flatten(part, own);
    if (const auto alone = objective(own); alone && alone->proved)
      bound = std::min(bound, alone->value);
  }
  std::ranges::stable_sort(cases, std::greater{}, &Case::bound);
  return cases;
}

struct Split {
  Condition disjunction;
  std::vector<Case> cases;

  [[nodiscard]] double bound() const { return cases.empty() ? -HUGE_VAL : cases.front().bound; }
};

/// Of the disjunctions that `relaxed` misses, the one that bounds the optimum most.
std::optional<Split> tightest_split(const Conditions& table, std::span<const Condition> members,
                                    const Optimum& relaxed, const Objective& objective) {
  std::optional<Split> tightest;
  for (const Condition member : members) {
    if (table.is_literal(member) ||
        table.clearance(member, relaxed.point) >= relaxed.radius * (1 - tolerance::optimality))
      continue;
    Split split{member, cases_of(table, member, relaxed, objective)};
    if (!tightest || split.bound() < tightest->bound()) tightest = std::move(split);
  }
  return tightest;
}

}  // namespace

std::optional<Optimum> center(const Conditions& table, std::span<const Condition> members,
                              double enough) {
  auto rows = rows_of(table, members);
  if (auto cube = largest_cube(rows, enough)) return cube;
  // The cell is flat. A point on a jump of a definition would not survive being written down.
  if (table.has_definitions()) {
    for (auto next = rows.begin(); const Condition member : members) {
      if (!table.is_literal(member)) continue;
      next->weight = next->row.boundary != Boundary::firm || table.is_jump(member) ? 1 : 0;
      ++next;
    }
    if (auto margin = detail::maximize_margin(rows, {-3, 3});
        margin && margin->value > tolerance::optimality)
      return Optimum{std::move(margin->point), 0, 0, margin->proved};
  }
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
  Rows rows = rows_of(table, members);
  return forms.size() == 1 ? maximize_by_blocks(std::move(rows), forms[0])
                           : maximize_least(rows, forms);
}

std::vector<double> multipliers_for(const Conditions& table, std::span<const Condition> literals,
                                    const Form& form) {
  const Range range = form.range();
  std::vector<double> normal;
  auto rows = rows_of(table, literals);
  rows.push_back(goal_row(form, normal));
  if (rows.size() != literals.size() + 1 || !std::isfinite(rows.back().weight)) return {};
  auto margin =
      detail::maximize_margin(rows, {range.center - range.radius, range.center + range.radius});
  if (!margin || !(margin->multipliers.back() > 0)) return {};
  const double scale = range.radius / margin->multipliers.back();
  margin->multipliers.pop_back();
  for (double& multiplier : margin->multipliers) multiplier *= scale;
  return std::move(margin->multipliers);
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

std::optional<double> bound_of_cells(const Conditions& table, std::span<const Condition> members,
                                     const Optimum& relaxed, const Objective& objective) {
  const std::optional<Split> split = tightest_split(table, members, relaxed, objective);
  return split ? std::optional(split->bound()) : std::nullopt;
}

std::optional<Optimum> best_cell(const Conditions& table, std::span<const Condition> members,
                                 const Objective& objective, double floor) {
  auto relaxed = objective(members);
  if (!relaxed || relaxed->value <= floor) return std::nullopt;
  const std::optional<Split> split = tightest_split(table, members, *relaxed, objective);
  if (!split) return relaxed;

  // The piece in which the point's own execution lies gives something to beat at once.
  std::optional<Optimum> best;
  if (table.has_definitions())
    best = objective(cell_around(table, members, table.completed(relaxed->point)));
  if (best && best->value <= floor) best.reset();
  for (const auto [part, bound] : split->cases) {
    if (best ? bound <= best->value + tolerance::optimality * std::abs(best->value)
             : bound <= floor)
      break;
    std::vector<Condition> narrowed(members.begin(), members.end());
    std::erase(narrowed, split->disjunction);
    table.flatten(part, narrowed);
    if (auto found = best_cell(table, narrowed, objective, best ? best->value : floor)) {
      best = std::move(found);
    }
  }
  return best;
}

}  // namespace dodona::lp
