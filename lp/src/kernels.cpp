#include "kernels.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include <dodona/core/detail/each_isa.hpp>
#include <dodona/lp/detail/aligned.hpp>

namespace dodona::lp::detail {
namespace {

/// Sums term(i) in eight independent lanes, which the compiler maps onto whatever registers exist.
template <class Term>
[[gnu::always_inline]] inline double sum_in_lanes(std::size_t size, const Term& term) {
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

DODONA_EACH_ISA void exchange(std::span<double> matrix, std::size_t width, std::size_t row,
                              std::size_t column) {
  const auto solved = matrix.subspan(row * width, width);
  const double inverse = 1 / solved[column];
#pragma omp simd
  for (std::size_t i = 0; i < width; ++i) solved[i] *= -inverse;
  solved[column] = inverse;
  for (std::size_t start = 0; start < matrix.size(); start += width) {
    const auto line = matrix.subspan(start, width);
    const double factor = line[column];
    if (factor == 0 || start == row * width) continue;
#pragma omp simd
    for (std::size_t i = 0; i < width; ++i) line[i] += factor * solved[i];
    line[column] = factor * inverse;
  }
}

DODONA_EACH_ISA void mark_breakpoints(std::span<const double> row, double sign,
                                      std::span<const double> values, std::span<const double> costs,
                                      double least_gain, double longest,
                                      std::span<std::uint64_t> marks) {
  for (std::size_t first = 0; first < row.size(); first += marks_a_word) {
    const std::size_t size = std::min(marks_a_word, row.size() - first);
    std::uint64_t word = 0;
#pragma omp simd reduction(| : word)
    for (std::size_t i = 0; i < size; ++i) {
      const double gain = sign * row[first + i] * values[first + i];
      const double reach = gain > least_gain ? longest * gain : 0.0;
      word |= static_cast<std::uint64_t>(std::abs(costs[first + i]) < reach) << i;
    }
    marks[first / marks_a_word] = word;
  }
}

}  // namespace dodona::lp::detail
