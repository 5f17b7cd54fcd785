#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include <dodona/lp/conditions.hpp>
#include <dodona/lp/detail/aligned.hpp>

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
    AlignedVector row;
    std::vector<std::uint64_t> marks;
    std::vector<Breakpoint> breakpoints;
    std::vector<Multiplier> ray;  ///< Set when the status is infeasible.
    int pivots_left = 0;
    std::vector<double> costs;

    /// For a question that has no objective. Any keeps the pivots from cycling, and this has no
    /// ties.
    std::span<const double> irregular_costs(std::size_t columns);
  };

  /// Starts at the corner that minimises `objective`, no entry of which may be 0.
  void reset(std::span<const double> objective);
  /// Holds a point found elsewhere, and no tableau.
  void adopt(std::span<const double> point);
  /// 0 if it holds no tableau.
  [[nodiscard]] std::size_t width() const { return lines_.size() > stride() ? columns_ : 0; }
  /// Always inside the box.
  [[nodiscard]] std::span<const double> point() const { return std::span(lines_).first(columns_); }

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

  enum Line : std::size_t { point_line, values_line, costs_line, first_row };

  [[nodiscard]] std::size_t stride() const { return padded(columns_); }
  std::span<double> line(std::size_t i) {
    return std::span(lines_).subspan(i * stride(), stride());
  }
  /// By slot.
  std::span<double> values() { return line(values_line); }
  /// Reduced, by slot.
  std::span<double> costs() { return line(costs_line); }
  /// A basic column in terms of the slots.
  std::span<double> row_of(std::size_t basic) { return line(first_row + basic); }
  /// New rows are 0.
  void keep_rows(std::size_t count) { lines_.resize((first_row + count) * stride()); }

  [[nodiscard]] std::size_t basic_in(std::size_t slot) const;
  void express(const Cut& cut, AlignedVector& row);
  std::span<Workspace::Breakpoint> breakpoints(double sign, double longest, Workspace& space);
  std::size_t ratio_test(double sign, double excess, Workspace& space);
  void pivot(std::size_t slot, std::span<const double> row);
  Status restore_box(Workspace& space);
  void retire(std::size_t leaving, std::size_t slot, double bound);

  std::size_t columns_ = 0;
  std::vector<Basic> basics_;
  AlignedVector lines_;  ///< Padded with zeros, and in one block, so that a copy is quick.
};

}  // namespace dodona::lp::detail
