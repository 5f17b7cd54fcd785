#include <benchmark/benchmark.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "suite.hpp"

int main(int argc, char** argv) {
#ifdef __GLIBC__
  // Otherwise whether a fresh Clp model costs a millisecond in page faults depends on which
  // benchmark shaped the heap before it.
  mallopt(M_TRIM_THRESHOLD, 256 << 20);
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
#endif
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  dodona::bench::register_builds();
  dodona::bench::register_checks();
  dodona::bench::register_engine();
  benchmark::RunSpecifiedBenchmarks();
}
