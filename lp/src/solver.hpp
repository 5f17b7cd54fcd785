#pragma once

#include <array>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <tuple>
#include <vector>

#include <dodona/lp/detail/tableau.hpp>
#include <dodona/lp/oracle.hpp>

#include "clp_model.hpp"

namespace dodona::lp::detail {

using Cut = Tableau::Cut;
using Multipliers = std::span<const Tableau::Multiplier>;

/// An LP over the unit box, which also checks the answers to it against its own rows.
class Question {
public:
  Question() = default;
  virtual ~Question() = default;
  Question(const Question&) = delete;
  Question& operator=(const Question&) = delete;

  /// All of them, for Clp.
  [[nodiscard]] virtual std::vector<Cut> cuts() const = 0;
  /// Nothing if `point` meets every cut.
  virtual std::optional<Cut> most_violated(std::span<const double> point) = 0;
  virtual bool is_refuted_by(Multipliers ray) = 0;
  /// Asked only if there is an objective.
  virtual bool is_optimum(std::span<const double> /*point*/, Multipliers /*duals*/) { return true; }
};

/// Tries the screen and then Clp, until the question accepts an answer. Both take in a row only
/// once their point violates it, and go on from where the last question left them.
class Solver {
public:
  enum class Answer { feasible, infeasible, unsettled };
  enum class Objective { none, last_column };

  /// It counts in `work` who answered, and throws Stopped once `stop` fires.
  Solver(Backend backend, Work& work, std::stop_token stop = {}, Objective objective = {})
      : backend_(backend), work_(work), stop_(std::move(stop)), objective_(objective) {}

  /// Starts from `tableau`, and leaves the point there. The screen gets that many `pivots`.
  Answer solve(Question& question, Tableau& tableau, int pivots);

  /// From now on, the operations of its work count against `account`, which may be null.
  void charge_to(dodona::detail::Budget* account) { account_ = account; }
  /// Counts work that was done around it.
  void count(std::uint64_t operations) {
    constexpr std::uint64_t batch = 1U << 18U;  // Threads would contend for the account.
    if ((space_.operations += operations) > batch && account_ != nullptr)
      account_->compute(std::exchange(space_.operations, 0));
  }
  std::span<const double> irregular_costs(std::size_t columns) {
    return space_.irregular_costs(columns);
  }

private:
  /// Parallel cuts share a row of Clp, as its two bounds.
  using Direction = std::tuple<const double*, std::size_t, double>;
  static Direction direction_of(const Cut& cut);

  Answer by_screen(Question& question, Tableau& tableau);
  Answer by_clp(Question& question, Tableau& tableau, ClpModel::Method method);
  /// False if Clp has that row already.
  bool load(const Cut& cut);
  bool put_in_force(std::span<const Cut> cuts);
  /// From a number for each of Clp's rows, which is positive for its upper bound.
  [[nodiscard]] std::vector<Tableau::Multiplier> by_tag(std::span<const double> numbers,
                                                        double sign) const;

  Backend backend_;
  Work& work_;
  std::stop_token stop_;
  Objective objective_;
  dodona::detail::Budget* account_ = nullptr;
  Tableau::Workspace space_;
  std::unique_ptr<ClpModel> model_;
  std::map<Direction, std::size_t> row_of_;
  std::vector<std::array<const Cut*, 2>> in_force_;  ///< Of each row's lower and upper bound.
};

}  // namespace dodona::lp::detail
