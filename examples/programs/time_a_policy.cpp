// Times an equivalence policy on the equal and the unequal pairs of a real build.

#include <dodona/dd/benchmark.hpp>

namespace dd = dodona::dd;

namespace {

struct Knapsack {
  using State = int;
  std::vector<int> weights{3, 4, 5, 6, 8, 2};

  std::size_t variable_count() const { return weights.size(); }
  State root() const { return 0; }
  void assign(State& load, dd::Decision d) const { load += d.value ? weights[d.variable] : 0; }
  bool feasible(State load, dd::Decision) const { return load <= 9; }
};

}  // namespace

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  const Knapsack problem;
  const auto pairs = dd::record_pairs(problem, problem);
  dd::register_checks("lockstep", pairs, [&] { return dd::Lockstep(problem, problem); });
  dd::register_checks("keys", pairs, [] { return dd::EqualStates{}; });
  benchmark::RunSpecifiedBenchmarks();
}
