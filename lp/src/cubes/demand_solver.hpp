#pragma once

#include <array>
#include <map>
#include <memory>
#include <vector>

#include <dodona/lp/oracle.hpp>

#include "cell.hpp"
#include "ranged_lp.hpp"

namespace dodona::lp::detail {

/// Solves for the demands of cubes, with one LP row for each direction that they can have.
class DemandSolver {
public:
  enum class Answer { point, refuted, unsettled };

  /// Demands may name the literals in `conditions`, and their negations.
  DemandSolver(const Conditions& table, std::span<const Condition> conditions, Backend backend,
               Work& work, const std::stop_token& stop);

  /// A refutation has been checked. A point has not.
  Answer solve(std::span<const Demand> demands);
  /// For after a point that has failed its check.
  void restart() { lp_->restart(); }

  [[nodiscard]] std::span<const double> point() const { return lp_->point; }
  /// The demands that contradict each other, even with the straddled ones on their sides.
  [[nodiscard]] const std::vector<Demand>& conflict() const { return conflict_; }

private:
  void add_rows(Condition condition, std::map<const double*, std::size_t>& known);
  /// False if a row's bounds cross. Then `ray_` says so.
  bool set_bounds(std::span<const Demand> demands);
  bool ray_checks(double sign);
  bool conflict_checks();

  const Conditions& table_;
  std::vector<Inequality> rows_;
  std::vector<std::size_t> row_of_;  ///< By the code of a literal, halved.
  std::unique_ptr<RangedLp> lp_;
  std::vector<Interval> bounds_;
  std::vector<std::array<const Demand*, 2>> setters_;  ///< Of each row's lower and upper bound.
  std::vector<Demand> conflict_;
  std::vector<Condition> literals_;
  std::vector<double> ray_;
  std::vector<double> scratch_;
};

}  // namespace dodona::lp::detail
