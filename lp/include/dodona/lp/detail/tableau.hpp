#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include <dodona/lp/conditions.hpp>
#include <dodona/lp/detail/aligned.hpp>

namespace dodona::lp::detail {

/// The screen: a dense dual simplex over the unit box. It is a value, so a child continues from a
/// copy of its parent's. It may be wrong or give up, so callers check what it says.
///
/// The tableau gives each basic quantity in terms of the others, which sit in slots. Slot j is
/// column j while that sits at a bound. When column j is basic, a tight row has taken its slot.
/// A row that is not tight is forgotten, which keeps a copy small, unless the rows are resident.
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
    std::vector<std::uint64_t> marks;
    std::vector<Breakpoint> breakpoints;
    std::vector<Multiplier> ray;  ///< Set when the status is infeasible.
    int pivots_left = 0;
    std::uint64_t operations = 0;  ///< As for a Budget, and not yet charged to one.
    std::vector<double> costs;

    /// For a question that has no objective. Any keeps the pivots from cycling, and this has no
    /// ties.
    std::span<const double> irregular_costs(std::size_t columns);
  };

  /// Beyond any value of a row.
  static constexpr Interval unbounded{-3, 3};

  /// Starts at the corner that minimises `objective`, no entry of which may be 0. Resident row i,
  /// whose sign is ignored, has the tag 2i for its upper bound and 2i + 1 for its lower.
  void reset(std::span<const double> objective, std::span<const Inequality> resident = {});
  /// Holds a point found elsewhere, and no tableau.
  void adopt(std::span<const double> point);

  /// 0 if it holds no tableau.
  [[nodiscard]] std::size_t width() const { return lines_.size() > stride() ? columns_ : 0; }
  [[nodiscard]] bool has_resident_rows() const { return resident_ && width() > 0; }
  /// Always inside the box.
  [[nodiscard]] std::span<const double> point() const { return std::span(lines_).first(columns_); }

  /// Gives the resident rows new bounds, and gives up the objective. Call solve() next.
  void bound_resident_rows(std::span<const Interval> bounds);
  /// Pivots until every basic quantity lies within its bounds.
  Status solve(Workspace& space);
  /// Adds `cut`, and solves. Rows that have been forgotten may be violated afterwards.
  Status enforce(const Cut& cut, Workspace& space);
  /// The tight rows' dual values.
  [[nodiscard]] std::vector<Multiplier> duals() const;

private:
  struct Quantity {
    Interval bounds;
    double value = 0;        ///< While it is basic.
    std::uint32_t name = 0;  ///< A column, or the tag of a row's upper bound.
    bool is_column = false;
  };

  struct TightRow {
    Quantity row;
    std::size_t slot;
  };

  static constexpr std::size_t none = SIZE_MAX;
  enum Line : std::size_t { point_line, values_line, costs_line, first_row };

  [[nodiscard]] std::size_t stride() const { return padded(columns_); }
  std::span<double> line(std::size_t i) {
    return std::span(lines_).subspan(i * stride(), stride());
  }
  /// By slot.
  std::span<double> values() { return line(values_line); }
  /// Reduced, by slot.
  std::span<double> costs() { return line(costs_line); }
  std::span<double> row_of(std::size_t basic) { return line(first_row + basic); }

  void add_row(const Cut& cut, Interval bounds);
  void drop_row(std::size_t basic);
  [[nodiscard]] std::size_t most_violated() const;
  void move(std::size_t slot, double value);
  std::span<Workspace::Breakpoint> breakpoints(std::size_t leaving, double sign, double longest,
                                               Workspace& space);
  std::size_t ratio_test(std::size_t leaving, double excess, Workspace& space);
  void pivot(std::size_t leaving, std::size_t slot, double bound);
  void write_ray(std::size_t leaving, double sign, std::vector<Multiplier>& ray);
  Status write_point();

  std::size_t columns_ = 0;
  bool resident_ = false;
  std::vector<Quantity> basics_;  ///< One for each row of the tableau.
  std::vector<TightRow> tight_;
  AlignedVector lines_;  ///< Padded with zeros, and in one block, so that a copy is quick.
};

}  // namespace dodona::lp::detail
