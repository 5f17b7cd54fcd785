#include "demand_solver.hpp"

#include <algorithm>
#include <cmath>

namespace dodona::lp::detail {

DemandSolver::DemandSolver(const Conditions& table, std::span<const Condition> conditions,
                           Backend backend, Work& work, const std::stop_token& stop)
    : table_(table), row_of_(table.code_limit() / 2) {
  constexpr std::size_t most_dense_entries = std::size_t{1} << 22U;
  std::map<const double*, std::size_t> known;
  for (const Condition condition : conditions) add_rows(condition, known);
  std::size_t columns = 1;
  for (const Inequality& row : rows_) columns = std::max(columns, row.end());
  const bool dense = rows_.empty() || (backend == Backend::automatic &&
                                       rows_.size() * columns <= most_dense_entries);
  lp_ = dense ? dense_lp(rows_, columns, work, stop) : lazy_lp(rows_, columns, backend, work, stop);
}

void DemandSolver::add_rows(Condition condition, std::map<const double*, std::size_t>& known) {
  for (const Condition part : table_.parts(condition)) add_rows(part, known);
  if (!table_.is_literal(condition)) return;
  const Inequality row = table_.inequality(condition);
  const auto [entry, added] = known.try_emplace(row.normal.data(), rows_.size());
  if (added) rows_.push_back(row);
  row_of_[condition.code() / 2] = entry->second;
}

bool DemandSolver::set_bounds(std::span<const Demand> demands) {
  bounds_.assign(rows_.size(), RangedLp::unbounded);
  setters_.assign(rows_.size(), {});
  for (const Demand& demand : demands) {
    const Inequality row = table_.inequality(demand.literal);
    const double target = demand.straddled ? middle_of(table_, demand.literal) : row.target();
    const std::size_t at = row_of_[demand.literal.code() / 2];
    Interval& side = bounds_[at];
    if (row.sign > 0 ? target >= side.high : -target <= side.low) continue;
    (row.sign > 0 ? side.high : side.low) = row.sign * target;
    setters_[at][row.sign > 0 ? 1 : 0] = &demand;
    if (side.low <= side.high) continue;
    conflict_ = {*setters_[at][0], *setters_[at][1]};
    ray_ = {1, 1};
    return false;
  }
  return true;
}

bool DemandSolver::conflict_checks() {
  literals_.resize(conflict_.size());
  std::ranges::transform(conflict_, literals_.begin(), &Demand::literal);
  return refutes(table_, literals_, ray_, scratch_);
}

bool DemandSolver::ray_checks(double sign) {
  conflict_.clear();
  ray_.clear();
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    const Demand* setter = setters_[i][sign * lp_->ray[i] > 0 ? 1 : 0];
    if (lp_->ray[i] == 0 || setter == nullptr) continue;
    conflict_.push_back(*setter);
    ray_.push_back(std::abs(lp_->ray[i]));
  }
  return conflict_checks();
}

DemandSolver::Answer DemandSolver::solve(std::span<const Demand> demands) {
  if (!set_bounds(demands)) return conflict_checks() ? Answer::refuted : Answer::unsettled;
  const RangedLp::Status status = lp_->solve(bounds_);
  if (status == RangedLp::Status::feasible) return Answer::point;
  if (status == RangedLp::Status::infeasible && (ray_checks(1) || ray_checks(-1)))
    return Answer::refuted;
  restart();
  return Answer::unsettled;
}

}  // namespace dodona::lp::detail
