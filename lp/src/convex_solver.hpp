#pragma once

#include <array>
#include <span>
#include <vector>

#include "solver.hpp"

namespace dodona::lp::detail {

/// Decides a conjunction of literals. What the Solver leaves unsettled, it tries once more by the
/// largest smallest slack.
class ConvexSolver final : private Question {
public:
  ConvexSolver(const Conditions& table, Backend backend, Work& work)
      : table_(table), work_(work), solver_(backend, work) {}

  /// A solution of the literals among `members`, continuing from `start`, which may be null. Null
  /// if there is none, and then refutation() says why.
  SolutionRef solve(std::span<const Condition> members, const SolutionRef& start);
  Solver& solver() { return solver_; }
  [[nodiscard]] const Lemma& refutation() const { return refutation_; }

private:
  /// A solution that is wider keeps only its point, since a walk holds hundreds of them.
  static constexpr std::size_t most_columns_kept = 4096;
  struct Recent {
    SolutionRef of;
    Tableau tableau;
  };

  /// That of a wide solution, if it is among the last that were used.
  const Tableau* recent_tableau(const SolutionRef& solution);
  [[nodiscard]] Cut cut_of(Condition literal) const;
  [[nodiscard]] std::vector<Cut> cuts() const override;
  /// This is the check of a witness.
  std::optional<Cut> most_violated(std::span<const double> point) override;
  bool is_refuted_by(Multipliers ray) override;

  Solver::Answer by_slack(Tableau& tableau);
  Solution& spare_solution();

  const Conditions& table_;
  Work& work_;
  Solver solver_;
  std::vector<Condition> literals_;
  bool first_look_ = true;
  Lemma refutation_;
  std::vector<double> ray_sum_;
  std::vector<boost::intrusive_ptr<Solution>> pool_;
  std::size_t pool_cursor_ = 0;
  std::array<Recent, 5> recent_;  ///< The latest first. The last is being worked on.
};

}  // namespace dodona::lp::detail
