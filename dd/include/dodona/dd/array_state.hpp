#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace dodona::dd {

/// For a state whose length is known only at run time. Calls `use(zeros)` with the smallest of a
/// few std::arrays that holds `length` values, so that states cost no allocation, or with a
/// std::vector beyond 512 bytes.
template <class T, class Use>
auto with_array_state(std::size_t length, const Use& use) {
  const std::size_t bytes = length * sizeof(T);
  if (bytes <= 16) return use(std::array<T, 16 / sizeof(T)>{});
  if (bytes <= 32) return use(std::array<T, 32 / sizeof(T)>{});
  if (bytes <= 128) return use(std::array<T, 128 / sizeof(T)>{});
  if (bytes <= 512) return use(std::array<T, 512 / sizeof(T)>{});
  return use(std::vector<T>(length));
}

}  // namespace dodona::dd
