#include "demand_solver.hpp"

#include <algorithm>

#include <dodona/lp/tolerances.hpp>

namespace dodona::lp::detail {

DemandSolver::DemandSolver(const Conditions& table, std::span<const Condition> conditions,
                           Backend backend, Work& work, const std::stop_token& stop,
                           dodona::detail::Budget* account)
    : table_(table), row_of_(table.code_limit() / 2), solver_(backend, work, stop) {
  constexpr std::size_t most_resident_entries = std::size_t{1} << 22U;
  solver_.charge_to(account);
  std::map<const double*, std::size_t> known;
  for (const Condition condition : conditions) add_rows(condition, known);
  for (const Inequality& row : rows_) columns_ = std::max(columns_, row.end());
  resident_ = backend == Backend::automatic && rows_.size() * columns_ <= most_resident_entries;
}

void DemandSolver::add_rows(Condition condition, std::map<const double*, std::size_t>& known) {
  for (const Condition part : table_.parts(condition)) add_rows(part, known);
  if (!table_.is_literal(condition)) return;
  const Inequality row = table_.inequality(condition);
  const auto [entry, added] = known.try_emplace(row.normal.data(), rows_.size());
  if (added) rows_.push_back(row);
  row_of_[condition.code() / 2] = entry->second;
}

std::optional<std::uint32_t> DemandSolver::set_bounds(std::span<const Demand> demands) {
  bounds_.assign(rows_.size(), Tableau::unbounded);
  setters_.assign(2 * rows_.size(), nullptr);
  for (const Demand& demand : demands) {
    const Inequality row = table_.inequality(demand.literal);
    const double target = demand.straddled ? middle_of(table_, demand.literal) : row.target();
    const std::size_t at = row_of_[demand.literal.code() / 2];
    Interval& side = bounds_[at];
    if (row.sign > 0 ? target >= side.high : -target <= side.low) continue;
    (row.sign > 0 ? side.high : side.low) = row.sign * target;
    setters_[2 * at + (row.sign > 0 ? 0 : 1)] = &demand;
    if (side.low > side.high) return static_cast<std::uint32_t>(at);
  }
  return std::nullopt;
}

Cut DemandSolver::cut_of(std::uint32_t tag) const {
  const Inequality& row = rows_[tag / 2];
  const auto [low, high] = bounds_[tag / 2];
  return tag % 2 == 0 ? Cut{{row.normal, row.first, 1}, high, tag}
                      : Cut{{row.normal, row.first, -1}, -low, tag};
}

std::vector<Cut> DemandSolver::cuts() const {
  std::vector<Cut> all;
  for (std::uint32_t tag = 0; tag < setters_.size(); ++tag) {
    if (setters_[tag] != nullptr) all.push_back(cut_of(tag));
  }
  return all;
}

std::optional<Cut> DemandSolver::most_violated(std::span<const double> point) {
  std::optional<Cut> worst;
  double furthest = tolerance::solver;
  for (const Cut& cut : cuts()) {
    if (const double excess = -cut.row.slack(point) - cut.target; excess > furthest) {
      furthest = excess;
      worst = cut;
    }
  }
  return worst;
}

bool DemandSolver::is_refuted_by(Multipliers ray) {
  conflict_.clear();
  literals_.clear();
  ray_.clear();
  for (const auto [tag, value] : ray) {
    if (setters_[tag] == nullptr) continue;
    literals_.push_back(conflict_.emplace_back(*setters_[tag]).literal);
    ray_.push_back(value);
  }
  return refutes(table_, literals_, ray_, scratch_);
}

DemandSolver::Answer DemandSolver::solve(std::span<const Demand> demands) {
  // For the work around an LP, on its answer and on the cover, as measured.
  constexpr std::uint64_t operations_around = 30'000;
  solver_.count(operations_around + rows_.size() * columns_);
  if (const auto row = set_bounds(demands)) {
    const std::array<Tableau::Multiplier, 2> both_sides{{{2 * *row, 1}, {2 * *row + 1, 1}}};
    return is_refuted_by(both_sides) ? Answer::infeasible : Answer::unsettled;
  }
  if (!tableau_.has_resident_rows())
    tableau_.reset(solver_.irregular_costs(columns_),
                   std::span(rows_).first(resident_ ? rows_.size() : 0));
  if (resident_) tableau_.bound_resident_rows(bounds_);
  // A cold start may need a few pivots for each row.
  const auto pivots = static_cast<int>(resident_ ? 100 + 4 * rows_.size() : 1000);
  const Answer answer = solver_.solve(*this, tableau_, pivots);
  if (answer == Answer::unsettled) restart();
  return answer;
}

}  // namespace dodona::lp::detail
