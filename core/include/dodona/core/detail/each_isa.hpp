#pragma once

#include <cstdlib>  // Defines __GLIBC__.

/// Compiles an inner loop for several instruction sets, one of which is chosen when the program
/// loads. The loader makes that choice before the thread sanitizer's runtime is ready.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && __GNUC__ >= 12 && \
    !defined(__SANITIZE_THREAD__)
#define DODONA_EACH_ISA \
  __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define DODONA_EACH_ISA
#endif
