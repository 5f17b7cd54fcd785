#include <algorithm>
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
  double margin = 0;
  double magnitude = 0;
  bool rests_on_a_negation = false;
  for (std::size_t i = 0; i < ray.size(); ++i) {
    if (!std::isfinite(ray[i]) || ray[i] < 0 || !table.is_literal(literals[i])) return false;
    const Inequality row = table.inequality(literals[i]);
    detail::add_scaled(std::span(sum).subspan(row.first), ray[i] * row.sign, row.normal);
    bound += ray[i] * row.bound;
    rests_on_a_negation = rests_on_a_negation || (ray[i] > 0 && literals[i].negated());
    margin +=
        ray[i] * (row.boundary == Boundary::firm ? tolerance::decision
                                                 : std::max(tolerance::refutation, table.blur()));
    magnitude += ray[i] * (1 + std::abs(row.bound));
  }
  // No term passes through more operations than there are rows and columns, and each operation
  // errs by at most half an epsilon of `magnitude`, or by one subnormal.
  using Limits = std::numeric_limits<double>;
  const auto operations = static_cast<double>(sum.size() + ray.size() + 2);
  const double rounding = operations * (Limits::epsilon() * magnitude + Limits::min());
  const double least_over_box = -detail::sum_of_magnitudes(sum);
  const double miss = least_over_box - bound;
  if (miss > margin + rounding) return true;
  // Without gaps the two sides of a row touch, and only the least margin still parts them.
  return table.gapless() && rests_on_a_negation &&
         miss > (table.blur() + Limits::epsilon()) * magnitude;
}

double upper_bound(const Conditions& table, std::span<const Condition> literals, const Form& form,
                   std::span<const double> multipliers) {
  Form rest = form;
  double magnitude = form.range().radius;
  const double over_box = form.constant + magnitude;
  for (std::size_t i = 0; i < std::min(literals.size(), multipliers.size()); ++i) {
    if (!(multipliers[i] > 0) || !table.is_literal(literals[i])) continue;
    const Inequality row = table.inequality(literals[i]);
    rest.add(-multipliers[i] * row.sign, {{row.normal.begin(), row.normal.end()}, row.first});
    rest.constant += multipliers[i] * row.bound;
    magnitude += multipliers[i] * (1 + std::abs(row.bound));
  }
  const auto operations = static_cast<double>(rest.coefficients.size() + literals.size() + 2);
  const double bound = rest.constant + rest.range().radius +
                       operations * std::numeric_limits<double>::epsilon() * magnitude;
  return bound < over_box ? bound : over_box;
}

}  // namespace dodona::lp
