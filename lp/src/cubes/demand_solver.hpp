#pragma once

#include <map>
#include <vector>

#include "../solver.hpp"
#include "cell.hpp"

namespace dodona::lp::detail {

/// Solves for the demands of cubes, with one LP row for each direction that they can have.
class DemandSolver final : private Question {
public:
  using Answer = Solver::Answer;

  /// Demands may name the literals in `conditions`, and their negations.
  DemandSolver(const Conditions& table, std::span<const Condition> conditions, Backend backend,
               Work& work, const std::stop_token& stop, dodona::detail::Budget* account);

  /// A refutation has been checked. A point has not.
  Answer solve(std::span<const Demand> demands);
  /// For after a point that has failed its check.
  void restart() { tableau_.adopt({}); }

  [[nodiscard]] std::span<const double> point() const { return tableau_.point(); }
  /// The demands that contradict each other, even with the straddled ones on their sides.
  [[nodiscard]] const std::vector<Demand>& conflict() const { return conflict_; }

private:
  void add_rows(Condition condition, std::map<const double*, std::size_t>& known);
  /// Returns a row whose bounds cross, if there is one.
  std::optional<std::uint32_t> set_bounds(std::span<const Demand> demands);
  /// A tag is as for the tableau's resident rows.
  [[nodiscard]] Cut cut_of(std::uint32_t tag) const;
  [[nodiscard]] std::vector<Cut> cuts() const override;
  std::optional<Cut> most_violated(std::span<const double> point) override;
  bool is_refuted_by(Multipliers ray) override;

  const Conditions& table_;
  std::vector<Inequality> rows_;
  std::vector<std::size_t> row_of_;  ///< By the code of a literal, halved.
  std::size_t columns_ = 1;
  bool resident_ =
      false;  ///< Whether the tableau holds all rows, and goes on from its last answer.
  Solver solver_;
  Tableau tableau_;
  std::vector<Interval> bounds_;
  std::vector<const Demand*> setters_;  ///< By tag.
  std::vector<Demand> conflict_;
  std::vector<Condition> literals_;
  std::vector<double> ray_;
  std::vector<double> scratch_;
};

}  // namespace dodona::lp::detail
