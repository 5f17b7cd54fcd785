#pragma once

#include <map>
#include <memory>
#include <span>
#include <vector>

#include <dodona/lp/oracle.hpp>

#include "clp_model.hpp"

namespace dodona::lp::detail {

/// Decides a conjunction of literals. It tries the screen, then a warm-started Clp model, then
/// Clp on the largest smallest slack, until a witness or a ray checks.
class ConvexSolver {
public:
  ConvexSolver(const Conditions& table, Backend backend, Work& work)
      : table_(table), backend_(backend), work_(work) {}

  /// A solution of the literals among `members`, continuing from `start`, which may be null. Null
  /// if there is none, and then refutation() says why.
  SolutionRef solve(std::span<const Condition> members, const SolutionRef& start);
  [[nodiscard]] const Lemma& refutation() const { return refutation_; }

private:
  enum class Answer { feasible, infeasible, unsettled };

  Answer by_screen(Tableau& tableau, const SolutionRef& start);
  Answer by_warm_clp(Tableau& tableau);
  Answer by_slack(Tableau& tableau);

  /// The literal that `point` misses by most, or `always` if it is a witness. This is the check.
  [[nodiscard]] Condition most_violated(std::span<const double> point) const;
  void begin_ray();
  void extend_ray(Condition literal, double multiplier);
  bool ray_checks();

  void load(Condition literal);
  bool put_in_force();
  bool warm_ray_checks();
  Solution& spare_solution();

  const Conditions& table_;
  Backend backend_;
  Work& work_;
  std::vector<Condition> literals_;
  Lemma refutation_;
  std::vector<double> ray_sum_;

  Tableau::Workspace space_;
  std::vector<boost::intrusive_ptr<Solution>> pool_;
  std::size_t pool_cursor_ = 0;

  std::unique_ptr<ClpModel> model_;
  std::map<const double*, std::size_t> row_of_normal_;
};

}  // namespace dodona::lp::detail
