#include <iostream>

#include <dodona/dd/basic_sampler.hpp>
#include <dodona/dd/build.hpp>
#include <dodona/dd/optimize.hpp>
namespace dd = dodona::dd;

struct Knapsack {
  using State = int;  // The weight packed so far.
  std::vector<int> weights{3, 4, 5, 6, 8, 2};
  std::size_t variable_count() const { return weights.size(); }
  State root() const { return 0; }
  void assign(State& load, dd::Decision d) const { load += d.value ? weights[d.variable] : 0; }
  bool feasible(State load, dd::Decision) const { return load <= 9; }
};

int main() {
  const dd::Diagram packings = dd::build(Knapsack{});
  const auto best = dd::maximum(packings, {9, 11, 13, 15, 20, 6});
  const dd::BasicSampler<std::uint64_t> all(packings);
  std::cout << all.size() << " packings, such as " << all.sample(1) << "; the best is "
            << best->word << ", worth " << best->weight << '\n';
}
