#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

/// The inner loops. Each is compiled for several instruction sets, one of which is chosen when the
/// program loads. All of them add in the same sequence, so results do not depend on the processor.
namespace dodona::lp::detail {

inline constexpr std::size_t marks_a_word = 64;

/// Over the shorter of the two.
double dot(std::span<const double> a, std::span<const double> b);

double sum_of_magnitudes(std::span<const double> values);

/// target += factor * source, over the length of `source`.
void add_scaled(std::span<double> target, double factor, std::span<const double> source);

/// In a matrix stored by rows of `width`: solves one row for the quantity of `column`, and puts
/// that into the others.
void exchange(std::span<double> matrix, std::size_t width, std::size_t row, std::size_t column);

/// Sets a bit for each column that a dual step shorter than `longest` can pass: its gain, which is
/// sign * row * values, exceeds `least_gain`, and |costs| / gain is below `longest`.
void mark_breakpoints(std::span<const double> row, double sign, std::span<const double> values,
                      std::span<const double> costs, double least_gain, double longest,
                      std::span<std::uint64_t> marks);

}  // namespace dodona::lp::detail
