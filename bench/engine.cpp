// The engine with no LP: building, measuring, sifting and conjoining.

#include <benchmark/benchmark.h>

#include <dodona/dd/dd.hpp>
#include <dodona/graphs/graphs.hpp>

#include "suite.hpp"

namespace dodona::bench {
namespace {

/// Subsets of 40 weights. Its pairwise policy is as cheap as one can be, so a clock would show.
struct Weights {
  using State = std::size_t;

  static std::size_t variable_count() { return 40; }
  static State root() { return 0; }
  static void assign(State& sum, dd::Decision decision) {
    sum += decision.value ? 1 + dodona::detail::mix(1, decision.variable) % 200 : 0;
  }
  static bool feasible(State sum, dd::Decision /*decision*/) { return sum <= 2000; }
  static bool isomorphic(State a, State b, dd::Remaining /*remaining*/) { return a == b; }
};

template <class Policy>
void build_with(benchmark::State& state, const Policy& policy) {
  while (state.KeepRunning())
    benchmark::DoNotOptimize(dd::build_layered(Weights{}, Weights{}, Policy(policy)));
}

/// x1 y1 + ... + xn yn, from the order with every x first.
void sift_products(benchmark::State& state) {
  const auto pairs = static_cast<std::size_t>(state.range(0));
  std::vector<dd::Clause> clauses;
  for (dd::Variable x; x < pairs; ++x)
    clauses.push_back({{x, false}, {dd::Variable{pairs + x}, false}});
  const dd::Diagram sum = ~dd::satisfying(dd::DefaultOrder{}(2 * pairs), clauses);
  while (state.KeepRunning())
    state.counters["nodes"] = static_cast<double>(dd::sift(sum).node_count());
}

/// 2,000 clauses of three literals, each within eight of 1,000 variables.
void conjoin_clauses(benchmark::State& state, bool one_by_one) {
  const dd::Order order = dd::DefaultOrder{}(1000);
  std::mt19937_64 random(static_cast<std::uint64_t>(order.size()));
  std::vector<dd::Clause> clauses(2000);
  for (dd::Clause& clause : clauses) {
    const std::size_t first = random() % (order.size() - 8);
    while (clause.size() < 3)
      clause.push_back({dd::Variable{first + random() % 8}, clause.empty() || random() % 2 == 0});
  }
  while (state.KeepRunning()) {
    dd::Diagram all = one_by_one ? dd::Diagram::all(order) : dd::satisfying(order, clauses);
    for (std::size_t i = 0; one_by_one && i < clauses.size(); ++i)
      all = all & dd::satisfying(order, {clauses[i]});
    state.counters["nodes"] = static_cast<double>(all.node_count());
  }
}

}  // namespace

void register_engine() {
  using benchmark::RegisterBenchmark;
  for (auto* one :
       {RegisterBenchmark("policy/pairwise", build_with<Weights>, Weights{}),
        RegisterBenchmark("policy/pairwise/measured", build_with<dd::Measured<Weights>>,
                          dd::Measured(Weights{})),
        RegisterBenchmark("policy/keyed", build_with<dd::EqualStates>, dd::EqualStates{}),
        RegisterBenchmark("policy/keyed/measured", build_with<dd::Measured<dd::EqualStates>>,
                          dd::Measured(dd::EqualStates{})),
        RegisterBenchmark("sift", sift_products)->Arg(15),
        RegisterBenchmark("clauses/one-by-one", conjoin_clauses, true),
        RegisterBenchmark("clauses/satisfying", conjoin_clauses, false)})
    one->Unit(benchmark::kMillisecond);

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
