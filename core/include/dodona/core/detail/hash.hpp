#pragma once

#include <cstdint>

namespace dodona::detail {

/// Folds `value` into `seed`. Every input bit reaches both halves of the result.
constexpr std::uint64_t mix(std::uint64_t seed, std::uint64_t value) {
  constexpr std::uint64_t golden_ratio = 0x9E3779B97F4A7C15;
  std::uint64_t bits = (seed ^ value) * golden_ratio;
  bits = (bits ^ (bits >> 32U)) * golden_ratio;
  return bits ^ (bits >> 29U);
}

/// A fixed, irregular number in [0.5, 1.5) for each position, the same on every platform.
constexpr double scatter(std::uint64_t position) {
  return 0.5 + static_cast<double>(mix(1, position * 2) >> 11U) * 0x1p-53;
}

}  // namespace dodona::detail
