#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include <dodona/lp/farkas.hpp>

namespace dodona::lp::detail {

/// A mixed-integer programme that maximises, and the only place that knows Cbc.
struct Milp {
  struct Column {
    std::string name;
    Interval bounds;
    double gain = 0;
    bool binary = false;
  };
  struct Row {
    Interval bounds;
    std::vector<int> columns{};
    std::vector<double> values{};

    void put(std::size_t column, double value);
  };
  struct Answer {
    bool finished = false;  ///< The search ended by itself.
    std::vector<double> solution;
    std::uint64_t nodes = 0;
  };

  /// Returns the new column's position.
  std::size_t add(Column column);
  /// The first solution whose objective exceeds `floor`, if Cbc finds one.
  [[nodiscard]] Answer first_above(double floor, const MilpOptions& options) const;

  std::vector<Column> columns;
  std::vector<Row> rows;
};

}  // namespace dodona::lp::detail
