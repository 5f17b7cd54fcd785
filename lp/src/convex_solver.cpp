#include "convex_solver.hpp"

#include <algorithm>

#include <dodona/lp/tolerances.hpp>

#include "margin.hpp"

namespace dodona::lp::detail {

SolutionRef ConvexSolver::solve(std::span<const Condition> members, const SolutionRef& start) {
  constexpr int pivots = 200;  // A warm start needs about five, and a cold one a few dozen.
  literals_.clear();
  for (const Condition member : members) {
    if (table_.is_literal(member)) literals_.push_back(member);
  }
  Solution& solution = spare_solution();
  const bool wide = table_.dimension() > most_columns_kept;
  const Tableau* from = !start ? nullptr : wide ? recent_tableau(start) : &start->tableau;
  Tableau& tableau = wide ? recent_.back().tableau : solution.tableau;
  if (from != nullptr && from->width() == table_.dimension()) {
    tableau = *from;
  } else {
    tableau.reset(solver_.irregular_costs(table_.dimension()));
  }

  first_look_ = !literals_.empty();
  Solver::Answer answer = solver_.solve(*this, tableau, pivots);
  if (answer == Solver::Answer::unsettled) answer = by_slack(tableau);
  if (answer == Solver::Answer::unsettled) ++work_.borderline;
  if (answer == Solver::Answer::infeasible) return {};
  if (wide) {
    solution.tableau.adopt(tableau.point());
    recent_.back().of = SolutionRef(&solution);
    std::rotate(recent_.begin(), recent_.end() - 1, recent_.end());
  }
  return SolutionRef(&solution);
}

const Tableau* ConvexSolver::recent_tableau(const SolutionRef& solution) {
  const auto found = std::find_if(recent_.begin(), recent_.end() - 1,
                                  [&](const Recent& one) { return one.of == solution; });
  if (found == recent_.end() - 1) return nullptr;
  std::rotate(recent_.begin(), found, found + 1);
  return &recent_.front().tableau;
}

/// Recycles a solution that no region refers to any more, buffers and all.
Solution& ConvexSolver::spare_solution() {
  constexpr std::size_t pool_size = 256;
  for (std::size_t tried = 0; tried < pool_.size(); ++tried) {
    if (++pool_cursor_ >= pool_.size()) pool_cursor_ = 0;
    if (pool_[pool_cursor_]->use_count() == 1) return *pool_[pool_cursor_];
  }
  if (pool_.size() == pool_size) pool_.clear();
  // NOLINTNEXTLINE(*-owning-memory): intrusive_ptr has no factory, and owns it at once.
  return *pool_.emplace_back(std::make_unique<Solution>().release());
}

Cut ConvexSolver::cut_of(Condition literal) const {
  const Inequality row = table_.inequality(literal);
  return {row, row.target(), literal.code()};
}

std::vector<Cut> ConvexSolver::cuts() const {
  std::vector<Cut> all(literals_.size());
  std::ranges::transform(literals_, all.begin(), [&](Condition one) { return cut_of(one); });
  return all;
}

std::optional<Cut> ConvexSolver::most_violated(std::span<const double> point) {
  // The newest row is usually the only one violated, and needs no search.
  if (std::exchange(first_look_, false) && table_.clearance(literals_.back(), point) < 0)
    return cut_of(literals_.back());
  Condition worst = always;
  double least = 0;
  for (const Condition literal : literals_) {
    solver_.count(table_.weight(literal));
    if (const double clearance = table_.inequality(literal).clearance(point); clearance < least) {
      least = clearance;
      worst = literal;
    }
  }
  return worst == always ? std::nullopt : std::optional(cut_of(worst));
}

bool ConvexSolver::is_refuted_by(Multipliers ray) {
  refutation_.members.clear();
  refutation_.ray.clear();
  for (const auto [tag, value] : ray) {
    refutation_.members.emplace_back(tag);
    refutation_.ray.push_back(value);
  }
  return refutes(table_, refutation_.members, refutation_.ray, ray_sum_);
}

/// Maximising the smallest slack is always feasible, and its duals are the ray.
Solver::Answer ConvexSolver::by_slack(Tableau& tableau) {
  std::vector<WeightedRow> rows;
  for (const Condition literal : literals_) {
    rows.push_back({table_.inequality(literal), 1});
    if (rows.back().row.boundary == Boundary::firm)
      rows.back().row.bound += 2 * tolerance::decision;
  }
  const auto margin = maximize_margin(rows, Tableau::unbounded, Backend::clp);
  tableau.adopt(margin ? margin->point : Point{});
  if (!most_violated(tableau.point())) return Solver::Answer::feasible;
  std::vector<Tableau::Multiplier> ray;
  for (std::size_t i = 0; margin && i < literals_.size(); ++i) {
    if (margin->multipliers[i] > 0) ray.push_back({literals_[i].code(), margin->multipliers[i]});
  }
  return is_refuted_by(ray) ? Solver::Answer::infeasible : Solver::Answer::unsettled;
}

}  // namespace dodona::lp::detail
