#pragma once

#include <memory>
#include <span>
#include <stop_token>
#include <vector>

#include <dodona/lp/oracle.hpp>

namespace dodona::lp::detail {

/// A fixed set of rows over the unit box, whose bounds change from question to question. It goes on
/// from its last answer. It may be wrong or give up, so callers check what it says.
class RangedLp {
public:
  enum class Status { feasible, infeasible, gave_up };
  /// Beyond any value of a row.
  static constexpr Interval unbounded{-3, 3};

  RangedLp() = default;
  virtual ~RangedLp() = default;
  RangedLp(const RangedLp&) = delete;
  RangedLp& operator=(const RangedLp&) = delete;

  virtual Status solve(std::span<const Interval> bounds) = 0;
  /// Forgets the last answer, and the rounding that has built up.
  virtual void restart() = 0;

  Point point;  ///< If feasible.
  /// If infeasible: a multiplier for each row, positive for its upper bound. All signs may be
  /// reversed.
  std::vector<double> ray;
};

// Both ignore the signs of the rows, which must outlive them, count in `work` who answered, and
// throw Stopped once `stop` fires.

/// A dual simplex on a whole, dense tableau.
std::unique_ptr<RangedLp> dense_lp(std::span<const Inequality> rows, std::size_t columns,
                                   Work& work, std::stop_token stop);
/// For when that would be too large, or Clp is asked for.
std::unique_ptr<RangedLp> lazy_lp(std::span<const Inequality> rows, std::size_t columns,
                                  Backend backend, Work& work, std::stop_token stop);

}  // namespace dodona::lp::detail
