#pragma once

#include <cstddef>
#include <vector>

#include <boost/align/aligned_allocator.hpp>

namespace dodona::lp::detail {

/// The numbers in the widest vector register, and in a cache line.
inline constexpr std::size_t lanes = 8;

/// Lines of a padded size in this fill whole registers, and no load spans two cache lines.
using AlignedVector =
    std::vector<double, boost::alignment::aligned_allocator<double, lanes * sizeof(double)>>;

constexpr std::size_t padded(std::size_t size) {
  return (size + lanes - 1) / lanes * lanes;
}

}  // namespace dodona::lp::detail
