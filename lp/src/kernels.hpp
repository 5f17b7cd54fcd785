#pragma once

#include <span>

/// The inner loops. Each is compiled for several instruction sets, one of which is chosen when the
/// program loads. All of them add in the same sequence, so results do not depend on the processor.
namespace dodona::lp::detail {

/// Over the shorter of the two.
double dot(std::span<const double> a, std::span<const double> b);

double sum_of_magnitudes(std::span<const double> values);

/// target += factor * source, over the length of `source`.
void add_scaled(std::span<double> target, double factor, std::span<const double> source);

/// For the ratio test: gains = sign * row * values, and ratios = |costs| / gains where a gain
/// exceeds `least_gain`, infinity elsewhere.
void price(std::span<const double> row, double sign, std::span<const double> values,
           std::span<const double> costs, double least_gain, std::span<double> gains,
           std::span<double> ratios);

}  // namespace dodona::lp::detail
