#include "convex_solver.hpp"

#include <algorithm>

#include <dodona/lp/tolerances.hpp>

#include "margin.hpp"

namespace dodona::lp::detail {
namespace {

/// A warm start needs about five pivots and a cold one a few dozen.
constexpr int screen_pivots = 200;
/// The bounds of a row that is not in force. Scaled rows lie in [-1, 1].
constexpr Interval slack_bounds{-3, 3};

}  // namespace

SolutionRef ConvexSolver::solve(std::span<const Condition> members, const SolutionRef& start) {
  literals_.clear();
  for (const Condition member : members) {
    if (table_.is_literal(member)) literals_.push_back(member);
  }
  Solution& solution = spare_solution();
  Answer answer = Answer::unsettled;
  if (backend_ == Backend::automatic) answer = by_screen(solution.tableau, start);
  ++(answer == Answer::unsettled ? work_.by_clp : work_.by_screen);
  if (answer == Answer::unsettled) answer = by_warm_clp(solution.tableau);
  if (answer == Answer::unsettled) answer = by_slack(solution.tableau);
  if (answer == Answer::unsettled) ++work_.borderline;
  return answer == Answer::infeasible ? SolutionRef() : SolutionRef(&solution);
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

Condition ConvexSolver::most_violated(std::span<const double> point) const {
  Condition worst = always;
  double least = 0;
  for (const Condition literal : literals_) {
    if (const double clearance = table_.inequality(literal).clearance(point); clearance < least) {
      least = clearance;
      worst = literal;
    }
  }
  return worst;
}

void ConvexSolver::begin_ray() {
  refutation_.members.clear();
  refutation_.ray.clear();
}

void ConvexSolver::extend_ray(Condition literal, double multiplier) {
  // Leaving out noise makes a certificate shorter, and so of use to more prefixes.
  constexpr double noise = 1e-13;
  if (multiplier <= noise) return;
  refutation_.members.push_back(literal);
  refutation_.ray.push_back(multiplier);
}

bool ConvexSolver::ray_checks() {
  return refutes(table_, refutation_.members, refutation_.ray, ray_sum_);
}

ConvexSolver::Answer ConvexSolver::by_screen(Tableau& tableau, const SolutionRef& start) {
  if (start && start->tableau.width() == table_.dimension()) {
    tableau = start->tableau;
  } else {
    tableau.reset(space_.irregular_costs(table_.dimension()));
  }
  space_.pivots_left = screen_pivots;
  // The newest row is usually the only one violated, and needs no search.
  const bool newest = !literals_.empty() && table_.clearance(literals_.back(), tableau.point()) < 0;
  for (Condition violated = newest ? literals_.back() : most_violated(tableau.point());
       violated != always; violated = most_violated(tableau.point())) {
    const Inequality row = table_.inequality(violated);
    const Tableau::Status status = tableau.enforce({row, row.target(), violated.code()}, space_);
    if (status == Tableau::Status::gave_up) return Answer::unsettled;
    if (status == Tableau::Status::infeasible) {
      begin_ray();
      for (const auto& [tag, value] : space_.ray) extend_ray(Condition(tag), value);
      return ray_checks() ? Answer::infeasible : Answer::unsettled;
    }
  }
  return Answer::feasible;
}

void ConvexSolver::load(Condition literal) {
  const Inequality row = table_.inequality(literal);
  if (row_of_normal_.try_emplace(row.normal.data(), model_->rows()).second) model_->add_row(row, 1);
}

/// Bounds the loaded rows by the literals. False if two of them cross, which Clp gives no ray for.
bool ConvexSolver::put_in_force() {
  std::vector<Interval> bounds(model_->rows(), slack_bounds);
  for (const Condition literal : literals_) {
    const Inequality row = table_.inequality(literal);
    const auto loaded = row_of_normal_.find(row.normal.data());
    if (loaded == row_of_normal_.end()) continue;
    Interval& bound = bounds[loaded->second];
    if (row.sign > 0) bound.high = std::min(bound.high, row.target());
    if (row.sign < 0) bound.low = std::max(bound.low, -row.target());
    if (bound.low > bound.high) return false;
  }
  for (std::size_t i = 0; i < bounds.size(); ++i) model_->bound_row(i, bounds[i]);
  return true;
}

ConvexSolver::Answer ConvexSolver::by_warm_clp(Tableau& tableau) {
  constexpr std::size_t idle_rows = 64;
  if (literals_.empty()) return Answer::unsettled;
  if (!model_ || model_->columns() != table_.dimension() ||
      model_->rows() > 2 * literals_.size() + idle_rows) {
    model_ = std::make_unique<ClpModel>(table_.dimension(), false);
    row_of_normal_.clear();
  }
  for (const Condition literal : literals_) {
    if (loads_at_once(table_.inequality(literal), literals_.size())) load(literal);
  }
  for (Condition missing = literals_.back();;) {
    load(missing);
    if (!put_in_force()) return Answer::unsettled;

    const ClpModel::Status status = model_->solve(ClpModel::Method::dual);
    if (status != ClpModel::Status::optimal) {
      const bool refuted = status == ClpModel::Status::infeasible && warm_ray_checks();
      return refuted ? Answer::infeasible : Answer::unsettled;
    }
    tableau.adopt(model_->point());
    missing = most_violated(tableau.point());
    if (missing == always) return Answer::feasible;
    if (row_of_normal_.contains(table_.inequality(missing).normal.data())) return Answer::unsettled;
  }
}

/// Clp's ray may be missing, and has no fixed sign.
bool ConvexSolver::warm_ray_checks() {
  const std::vector<double> ray = model_->ray();
  if (ray.empty()) return false;
  for (const double sign : {1.0, -1.0}) {
    begin_ray();
    for (const Condition literal : literals_) {
      const Inequality row = table_.inequality(literal);
      const auto loaded = row_of_normal_.find(row.normal.data());
      if (loaded != row_of_normal_.end())
        extend_ray(literal, sign * row.sign * ray[loaded->second]);
    }
    if (ray_checks()) return true;
  }
  return false;
}

/// Maximising the smallest slack is always feasible, and its duals are the ray.
ConvexSolver::Answer ConvexSolver::by_slack(Tableau& tableau) {
  std::vector<WeightedRow> rows;
  for (const Condition literal : literals_) {
    rows.push_back({table_.inequality(literal), 1});
    if (rows.back().row.boundary == Boundary::firm)
      rows.back().row.bound += 2 * tolerance::decision;
  }
  const auto margin = maximize_margin(rows, slack_bounds, MarginSolver::clp);
  tableau.adopt(margin ? margin->point : Point{});
  if (most_violated(tableau.point()) == always) return Answer::feasible;
  begin_ray();
  for (std::size_t i = 0; margin && i < literals_.size(); ++i) {
    extend_ray(literals_[i], margin->multipliers[i]);
  }
  return ray_checks() ? Answer::infeasible : Answer::unsettled;
}

}  // namespace dodona::lp::detail
