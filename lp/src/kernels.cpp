#include "kernels.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include <dodona/core/detail/each_isa.hpp>

namespace dodona::lp::detail {
namespace {

/// Sums term(i) in eight independent lanes, which the compiler maps onto whatever registers exist.
template <class Term>
[[gnu::always_inline]] inline double sum_in_lanes(std::size_t size, const Term& term) {
  constexpr std::size_t lanes = 8;
  std::array<double, lanes> sums{};
  std::size_t i = 0;
  for (; i + lanes <= size; i += lanes) {
#pragma omp simd
    for (std::size_t lane = 0; lane < lanes; ++lane) sums[lane] += term(i + lane);
  }
  double rest = 0;
  for (; i < size; ++i) rest += term(i);
  return ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7])) +
         rest;
}

}  // namespace

DODONA_EACH_ISA double dot(std::span<const double> a, std::span<const double> b) {
  return sum_in_lanes(std::min(a.size(), b.size()), [&](std::size_t i) { return a[i] * b[i]; });
}

DODONA_EACH_ISA double sum_of_magnitudes(std::span<const double> values) {
  return sum_in_lanes(values.size(), [&](std::size_t i) { return std::abs(values[i]); });
}

DODONA_EACH_ISA void add_scaled(std::span<double> target, double factor,
                                std::span<const double> source) {
  const std::size_t size = source.size();
#pragma omp simd
  for (std::size_t i = 0; i < size; ++i) target[i] += factor * source[i];
}

DODONA_EACH_ISA void price(std::span<const double> row, double sign, std::span<const double> values,
                           std::span<const double> costs, double least_gain,
                           std::span<double> gains, std::span<double> ratios) {
  const std::size_t size = row.size();
#pragma omp simd
  for (std::size_t i = 0; i < size; ++i) {
    const double gain = sign * row[i] * values[i];
    const double ratio = std::abs(costs[i]) / std::max(gain, least_gain);
    gains[i] = gain;
    ratios[i] = gain > least_gain ? ratio : std::numeric_limits<double>::infinity();
  }
}

}  // namespace dodona::lp::detail
