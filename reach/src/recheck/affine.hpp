#pragma once

#include <cmath>
#include <span>

#include <dodona/lp/form.hpp>

#include "stepper.hpp"

namespace dodona::reach::detail {

/// One coordinate of a set, as its centre plus multiples of some columns of the unit box.
struct Coordinate {
  DoubleDouble center;
  std::vector<std::pair<std::size_t, DoubleDouble>> columns{};
};

inline std::vector<Coordinate> coordinates_of(const lp::Polytope& set) {
  std::vector<Coordinate> result;
  for (Eigen::Index i = 0; set.zonotope && i < set.zonotope->center.size(); ++i) {
    result.push_back({DoubleDouble::read(set.zonotope->center(i))});
    for (const double entry : set.zonotope->generators.row(i))
      result.back().columns.emplace_back(result.back().columns.size(), DoubleDouble::read(entry));
  }
  if (set.zonotope) return result;
  std::size_t columns = 0;
  for (const lp::Interval side : set.box) {
    const DoubleDouble low = DoubleDouble::read(side.low) * DoubleDouble(0.5);
    const DoubleDouble high = DoubleDouble::read(side.high) * DoubleDouble(0.5);
    result.push_back({high + low});
    if (side.radius() > 0) result.back().columns.emplace_back(columns++, high + -low);
  }
  return result;
}

/// For each phase of the model's inputs.
inline std::vector<std::vector<Coordinate>> input_coordinates(const Model& model) {
  std::vector<std::vector<Coordinate>> result;
  for (const Phase& phase : model.phases()) result.push_back(coordinates_of(phase.set));
  return result;
}

/// constant + the sum of columns[i] * the basis variable first + i.
struct Affine {
  DoubleDouble constant{};
  std::size_t first = 0;
  DoubleDoubles columns{};
  double terms = 0;  ///< The size of all that was added up, in case it cancels.

  DoubleDouble& at(std::size_t column) {
    if (columns.empty()) first = column;
    if (column < first) columns.insert(columns.begin(), std::exchange(first, column) - column, {});
    if (column - first >= columns.size()) columns.resize(column - first + 1);
    return columns[column - first];
  }

  void add(DoubleDouble& entry, const DoubleDouble& term) {
    entry += term;
    terms += std::abs(term.value());
  }

  /// Adds `factor` times a coordinate of a set whose columns start at `start`.
  void add(const DoubleDouble& factor, const Coordinate& coordinate, std::size_t start) {
    if (factor.is_zero()) return;
    add(constant, factor * coordinate.center);
    for (const auto& [column, size] : coordinate.columns) add(at(start + column), factor * size);
  }

  void add(const DoubleDouble& factor, const Affine& other) {
    add(constant, factor * other.constant);
    for (std::size_t i = 0; i < other.columns.size(); ++i)
      add(at(other.first + i), factor * other.columns[i]);
  }

  [[nodiscard]] lp::Form rounded() const {
    lp::Form form{
        {}, first, constant.value(), constant.doubt() + error_model::cancellation * terms};
    for (const DoubleDouble& column : columns) {
      form.coefficients.push_back(std::abs(column.value()) <= column.doubt() ? 0 : column.value());
      form.rounding += column.doubt();
    }
    return form;
  }
};

}  // namespace dodona::reach::detail
