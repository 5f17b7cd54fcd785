#pragma once

/// Eigen's vectors are allocated on one side of the library's boundary and freed on the other, so
/// both sides must use one allocator: plain malloc, which Eigen takes under the default flags.
/// Under AVX it would take its own, with kernels that need the wider alignment, so there its loops
/// are left to the compiler's vectoriser. Dodona's packages include this ahead of every source
/// file.

#if defined(__AVX__) || defined(__SANITIZE_ADDRESS__)
#if defined(EIGEN_MALLOC_ALREADY_ALIGNED) && !EIGEN_MALLOC_ALREADY_ALIGNED
#error "dodona: compile with -include dodona/lp/detail/eigen_allocator.hpp, as its packages do"
#endif
#define EIGEN_MALLOC_ALREADY_ALIGNED 1
#define EIGEN_MAX_ALIGN_BYTES 16
#endif

#if defined(__AVX__) && !defined(EIGEN_DONT_VECTORIZE)
#define EIGEN_DONT_VECTORIZE
#endif
