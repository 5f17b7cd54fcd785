// The ways to colour Petersen's graph with three colours.

#include <iostream>

#include <dodona/dd/count.hpp>
#include <dodona/dd/finite.hpp>
#include <dodona/dd/sampler.hpp>

namespace dd = dodona::dd;

namespace {

struct Colouring {
  using State =
      std::vector<unsigned>;  // For each vertex to come, the colours that it may not have.
  std::vector<std::vector<std::size_t>> later_neighbours;

  std::size_t variable_count() const { return later_neighbours.size(); }
  dd::Range domain(dd::Variable) const { return {1, 3}; }
  State root() const { return State(variable_count()); }
  void assign(State& barred, dd::Choice c) const {
    for (const std::size_t other : later_neighbours[c.variable]) barred[other] |= 1U << c.value;
    barred[c.variable] = barred[c.variable] >> c.value & 1U;
  }
  bool feasible(const State& barred, dd::Choice c) const { return barred[c.variable] == 0; }
};

}  // namespace

int main() {
  const Colouring petersen{{{1, 4, 5}, {2, 6}, {3, 7}, {4, 8}, {9}, {7, 8}, {8, 9}, {9}, {}, {}}};
  const dd::Assignments all = dd::build_finite(petersen);
  std::cout << dd::count(all.diagram) << " colourings, such as";
  for (const int colour : all.domains.decode(dd::Sampler(all.diagram).sample(1)))
    std::cout << ' ' << colour;
  const auto plainest = dd::cheapest(all, [](dd::Variable, int colour) { return colour; });
  std::cout << "; the least sum of colours is " << plainest.value().cost << '\n';
}
