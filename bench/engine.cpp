// The engine with keyed states and no LP: corner-to-corner paths in a square grid.

#include <benchmark/benchmark.h>

#include <dodona/graphs/graphs.hpp>

#include "suite.hpp"

namespace dodona::bench {

void register_engine() {
  const auto run = [](benchmark::State& state) {
    const auto side = static_cast<std::size_t>(state.range(0));
    const graphs::Graph grid = graphs::grid(side, side);
    while (state.KeepRunning()) {
      state.counters["nodes"] =
          static_cast<double>(graphs::simple_paths(grid, 0, side * side - 1).node_count());
    }
  };
  benchmark::RegisterBenchmark("paths", run)
      ->Arg(4)
      ->Arg(10)
      ->Arg(12)
      ->Unit(benchmark::kMillisecond);
}

}  // namespace dodona::bench
