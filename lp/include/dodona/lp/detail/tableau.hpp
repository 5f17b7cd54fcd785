#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include <dodona/lp/conditions.hpp>

namespace dodona::lp::detail {

/// The screen: a dense dual simplex over the unit box, whose tableau holds only the rows that are
/// tight. It is a value, so a child continues from a copy of its parent's. It may be wrong or give
/// up, so callers check what it says.
///
/// Slot j of the tableau is column j while that sits at a bound. When column j is basic, a tight
/// row has taken its slot.
class Tableau {
public:
  enum class Status { satisfied, infeasible, gave_up };

  /// row . x + last * x[width - 1] <= target. `tag` names it in multipliers.
  struct Cut {
    Inequality row;
    double target = 0;
    std::uint32_t tag = 0;
    double last = 0;
  };

  struct Multiplier {
    std::uint32_t tag;
    double value;
  };

  /// Buffers that one thread reuses from call to call.
  struct Workspace {
    struct Breakpoint {
      double ratio;
      double gain;
      std::size_t slot;
    };
    std::vector<double> row;
    std::vector<double> gains;
    std::vector<double> ratios;
    std::vector<Breakpoint> breakpoints;
    std::vector<Multiplier> ray;  ///< Set when the status is infeasible.
    int pivots_left = 0;
  };

  /// Starts at the corner that minimises `costs`, none of which may be 0.
  void reset(std::span<const double> costs);
  /// Holds a point found elsewhere, and no tableau.
  void adopt(std::span<const double> point);
  [[nodiscard]] std::size_t width() const { return costs_.size(); }
  /// Always inside the box.
  [[nodiscard]] std::span<const double> point() const { return point_; }

  /// Makes `cut`, which the point violates, tight, and pivots on until the point is in the box.
  /// Rows that stop being tight are forgotten, and may be violated afterwards.
  Status enforce(const Cut& cut, Workspace& space);

  /// The tight rows' dual values.
  [[nodiscard]] std::vector<Multiplier> duals() const;

private:
  /// A basic column, and the tight row in its slot.
  struct Basic {
    std::size_t column;
    std::uint32_t tag;
  };
  static constexpr std::size_t no_slot = SIZE_MAX;

  std::span<double> row_of(std::size_t basic) {
    return std::span(rows_).subspan(basic * width(), width());
  }
  [[nodiscard]] std::size_t basic_in(std::size_t slot) const;
  void express(const Cut& cut, std::vector<double>& row);
  std::size_t ratio_test(double sign, double excess, Workspace& space);
  void pivot(std::size_t slot, std::span<const double> row);
  Status restore_box(Workspace& space);
  void retire(std::size_t leaving, std::size_t slot, double bound);

  std::vector<double> costs_;   ///< Reduced, by slot.
  std::vector<double> values_;  ///< By slot.
  std::vector<double> point_;
  std::vector<Basic> basics_;
  std::vector<double> rows_;  ///< Each basic column in terms of the slots.
};

}  // namespace dodona::lp::detail
