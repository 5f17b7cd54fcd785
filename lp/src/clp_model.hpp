#pragma once

#include <memory>
#include <span>
#include <vector>

#include <dodona/lp/conditions.hpp>

class ClpSimplex;

namespace dodona::lp::detail {

/// A silent Clp model over the unit box that takes its rows one by one and keeps its basis.
class ClpModel {
public:
  enum class Method { dual, scaled_primal };
  enum class Status { optimal, infeasible, failed };

  /// The objective maximises the last column if `maximize_last`, and is zero otherwise.
  ClpModel(std::size_t columns, bool maximize_last);
  ~ClpModel();
  ClpModel(const ClpModel&) = delete;
  ClpModel& operator=(const ClpModel&) = delete;

  [[nodiscard]] std::size_t columns() const;
  [[nodiscard]] std::size_t rows() const;

  /// Appends row.normal . x + last * x[columns - 1], with no bounds in force yet.
  void add_row(const Inequality& row, double last);
  /// Bounds must be finite: a warm-started Clp loses feasible points once a row has been free.
  void bound_row(std::size_t row, Interval bounds);

  Status solve(Method method);
  [[nodiscard]] std::span<const double> point() const;
  [[nodiscard]] std::span<const double> duals() const;
  /// After `infeasible`: one entry for each row, of either sign, or nothing.
  [[nodiscard]] std::vector<double> ray() const;

private:
  std::unique_ptr<ClpSimplex> simplex_;
};

}  // namespace dodona::lp::detail
