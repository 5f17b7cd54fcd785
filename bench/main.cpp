#include <benchmark/benchmark.h>

#include "suite.hpp"

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  dodona::bench::register_builds();
  dodona::bench::register_checks();
  dodona::bench::register_engine();
  benchmark::RunSpecifiedBenchmarks();
}
