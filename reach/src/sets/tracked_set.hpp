#pragma once

#include <span>
#include <vector>

#include <dodona/reach/model.hpp>

#include "../numbers/tracked.hpp"

namespace dodona::reach::detail {

/// The centre and the generators of a box or a zonotope, as its numbers were meant.
struct TrackedSet {
  struct Entry {
    std::size_t coordinate;
    Tracked size;
  };
  using Entries = std::vector<Entry>;  ///< Those that are not 0.

  explicit TrackedSet(const lp::Polytope& set) : is_box(!set.zonotope) {
    if (set.zonotope) {
      center = entries_of(set.zonotope->center);
      for (const auto& one : set.zonotope->generators.colwise()) columns.push_back(entries_of(one));
      return;
    }
    const Tracked half{0.5};
    for (std::size_t i = 0; const lp::Interval side : set.box) {
      const Tracked low = half * Tracked::meant(side.low);
      const Tracked high = half * Tracked::meant(side.high);
      if (side.low != -side.high) center.push_back({i, high + low});
      // A narrow side far from 0 has most of its digits in the error.
      if (side.radius() > 0) columns.push_back({{i, (high - low).normalized()}});
      ++i;
    }
  }

  /// One for each phase of the model's inputs.
  static std::vector<TrackedSet> of_inputs(const Model& model) {
    std::vector<TrackedSet> sets;
    for (const Phase& phase : model.phases()) sets.emplace_back(phase.set);
    return sets;
  }

  bool is_box;
  Entries center;
  std::vector<Entries> columns;  ///< For each column of the unit box.

private:
  static Entries entries_of(const Eigen::VectorXd& vector) {
    Entries entries;
    for (std::size_t i = 0; const double entry : vector) {
      if (entry != 0) entries.push_back({i, Tracked::meant(entry)});
      ++i;
    }
    return entries;
  }
};

/// Calls `use(coefficient, uncertainty)` with the product of `normal` and each column of `set`.
template <class Use>
[[gnu::always_inline]] inline void for_each_column(std::span<const Tracked> normal,
                                                   const TrackedSet& set, const Use& use) {
  for (const TrackedSet::Entries& column : set.columns) {
    if (column.size() == 1) {
      const auto& [coordinate, size] = column.front();
      const double entry = normal[coordinate].rounded();
      use(entry * size.value, normal[coordinate].uncertainty() * std::abs(size.value) +
                                  std::abs(entry) * size.uncertainty());
      continue;
    }
    Total product;
    for (const auto& [coordinate, size] : column) product.add_product(normal[coordinate], size);
    use(product.sum.rounded(), product.uncertainty());
  }
}

/// Collects a form's coefficients, rounded to doubles, and the uncertainty of them all.
struct RoundedColumns {
  std::vector<double> values;
  double uncertainty = 0;

  /// What is left of a coefficient that has cancelled becomes exactly 0.
  void push_back(double value, double its_uncertainty) {
    values.push_back(std::abs(value) <= its_uncertainty ? 0 : value);
    uncertainty += its_uncertainty;
  }
};

}  // namespace dodona::reach::detail
