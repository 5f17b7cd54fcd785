#include <cmath>
#include <limits>

#include <dodona/lp/lemma.hpp>
#include <dodona/lp/tolerances.hpp>

#include "kernels.hpp"

namespace dodona::lp {

bool refutes(const Conditions& table, std::span<const Condition> literals,
             std::span<const double> ray, std::vector<double>& sum) {
  if (ray.size() != literals.size()) return false;
  sum.clear();
  sum.resize(table.dimension());
  double bound = 0;
  double weight = 0;
  double magnitude = 0;
  for (std::size_t i = 0; i < ray.size(); ++i) {
    if (!std::isfinite(ray[i]) || ray[i] < 0 || !table.is_literal(literals[i])) return false;
    const Inequality row = table.inequality(literals[i]);
    detail::add_scaled(std::span(sum).subspan(row.first), ray[i] * row.sign, row.normal);
    bound += ray[i] * row.bound;
    weight += ray[i];
    magnitude += ray[i] * (1 + std::abs(row.bound));
  }
  // No term passes through more operations than there are rows and columns, and each operation
  // errs by at most half an epsilon of `magnitude`, or by one subnormal.
  using Limits = std::numeric_limits<double>;
  const auto operations = static_cast<double>(sum.size() + ray.size() + 2);
  const double rounding = operations * (Limits::epsilon() * magnitude + Limits::min());
  const double least_over_box = -detail::sum_of_magnitudes(sum);
  return least_over_box - bound > tolerance::decision * weight + rounding;
}

}  // namespace dodona::lp
