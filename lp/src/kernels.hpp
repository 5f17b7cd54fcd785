#pragma once

#include <cstddef>
#include <span>

/// The inner loops. Each is compiled for several instruction sets, one of which is chosen when the
/// program loads. All of them add in the same sequence, so results do not depend on the processor.
namespace dodona::lp::detail {

/// Over the shorter of the two.
double dot(std::span<const double> a, std::span<const double> b);

double sum_of_magnitudes(std::span<const double> values);

/// target += factor * source, over the length of `source`.
void add_scaled(std::span<double> target, double factor, std::span<const double> source);

/// results = matrix * values, for a matrix stored by rows.
void multiply(std::span<const double> matrix, std::span<const double> values,
              std::span<double> results);

/// Solves one row of such a matrix for the quantity of `column`, and puts that into the other rows
/// and into `costs`.
void exchange(std::span<double> matrix, std::span<double> costs, std::size_t row,
              std::size_t column);

/// For the ratio test: gains = sign * row * values, and ratios = |costs| / gains where a gain
/// exceeds `least_gain`, infinity elsewhere.
void price(std::span<const double> row, double sign, std::span<const double> values,
           std::span<const double> costs, double least_gain, std::span<double> gains,
           std::span<double> ratios);

/// Quantities, each between two bounds.
struct Bounded {
  std::span<const double> values;
  std::span<const double> lows;
  std::span<const double> highs;
};

/// The same where quantities may lie anywhere between their bounds: gains = how far each can lower
/// sign * row . values, and ratios = about |costs / row| where it can, infinity elsewhere.
void price_ranged(std::span<const double> row, double sign, Bounded slots,
                  std::span<const double> costs, double least_entry, std::span<double> gains,
                  std::span<double> ratios);

/// The first position of the least of `values`, which are not empty and not NaN.
std::size_t position_of_least(std::span<const double> values);

}  // namespace dodona::lp::detail
