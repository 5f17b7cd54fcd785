#pragma once

#include <span>
#include <vector>

#include "trace.hpp"

namespace dodona::reach::detail {

/// What the unknown part of a model can add to a quantity, over equal bins of time. The last bin is
/// for all that follows the others.
struct Allowances {
  double width = HUGE_VAL;  ///< Of a bin.
  std::vector<double> by_bin{0};

  [[nodiscard]] double over(double from, double to) const;
};

/// An upper bound on a weighted sum of margins, over all executions. That sum is at most the
/// support of the initial set in its row, plus the integral of the support of the input set in the
/// rows before it. Supports are convex, so over a stride each stays below its own chord plus the
/// remainder.
class SupportBound {
public:
  /// No weight is negative. `trace` must outlive it.
  SupportBound(const Trace& trace, std::span<const SafetyProblem::Margin> margins,
               std::vector<double> weights, Allowances allowances = {});

  /// Between two moments that lie in one stride. It is the closer, the nearer they are.
  [[nodiscard]] double over(double from, double to) const;
  /// For all moments from `end` on, and the part of that which a later end would take away.
  [[nodiscard]] std::pair<double, double> after(double end) const;

  [[nodiscard]] const std::vector<double>& weights() const { return weights_; }
  [[nodiscard]] const Allowances& allowances() const { return allowances_; }

private:
  /// For one phase of the inputs, by the age of an input.
  struct Ages {
    std::vector<double> rates;  ///< At each knot, without the remainder.
    std::vector<double> areas;  ///< The integral up to each knot.
    double size = 0;            ///< Of all its terms, for their rounding.
    double feedthrough = 0;
  };

  void add_phase(const SafetyProblem::Inputs& phase);
  /// Calls `use(track's normal, signed weight)` for each margin that has a weight.
  template <class Use>
  void each_term(const Use& use) const;

  [[nodiscard]] double rate(const Ages& ages, std::size_t stride, double age) const;
  [[nodiscard]] double area(const Ages& ages, double age) const;
  [[nodiscard]] lp::Interval rates(const Ages& ages, double from, double to) const;

  const Trace* trace_;
  std::vector<SafetyProblem::Margin> margins_;
  std::vector<double> weights_;
  Allowances allowances_;
  std::vector<double> starts_;       ///< By knot, with the constant.
  std::vector<ByCause> remainders_;  ///< By stride.
  std::vector<Ages> phases_;
};

/// Which inputs stand for those of a set that changes with time.
enum class Sets { outer, inner };

/// A lower bound on each margin at one moment, for one execution: that which makes their sum under
/// `weights` about as large as it can be.
Eigen::VectorXd attained(const Trace& trace, std::span<const SafetyProblem::Margin> margins,
                         const Eigen::VectorXd& weights, double moment, Sets sets);

}  // namespace dodona::reach::detail
