// The heaviest set of vertices of an 8 by 8 grid in which no two are neighbours.

#include <bit>
#include <iostream>

#include <dodona/dd/maximize.hpp>

namespace dd = dodona::dd;

namespace {

struct HeaviestSet {
  struct State {
    std::uint64_t open;  // The vertices that may still be chosen.
    std::uint64_t clash;
  };
  std::vector<std::uint64_t> neighbours;
  std::vector<int> weights;

  std::size_t variable_count() const { return weights.size(); }
  State root() const { return {~std::uint64_t{0}, 0}; }
  void assign(State& state, dd::Decision d) const {
    const std::uint64_t own = std::uint64_t{1} << d.variable;
    state = {state.open & ~own & ~(d.value ? neighbours[d.variable] : 0),
             d.value ? own & ~state.open : 0};
  }
  bool feasible(State state, dd::Decision) const { return state.clash == 0; }
  int gain(State, dd::Decision d) const { return d.value ? weights[d.variable] : 0; }

  void merge(State& into, const State& other) const { into.open |= other.open; }
  bool dominates(State a, State b) const { return (b.open & ~a.open) == 0; }
  int bound(State state, dd::Remaining remaining) const {
    int most = 0;
    for (const dd::Variable vertex : remaining.variables)
      most += (state.open >> vertex & 1U) != 0 ? weights[vertex] : 0;
    return most;
  }
};

}  // namespace

int main() {
  HeaviestSet grid;
  for (int vertex = 0; vertex < 64; ++vertex) {
    std::uint64_t& near = grid.neighbours.emplace_back();
    for (int other = 0; other < 64; ++other) {
      if (std::abs(vertex / 8 - other / 8) + std::abs(vertex % 8 - other % 8) == 1)
        near |= std::uint64_t{1} << other;
    }
    grid.weights.push_back(1 + vertex * vertex % 17);
  }
  const auto show = [](const dd::Optimum<int>& now) {
    std::cout << "between " << now.value.value_or(0) << " and " << now.bound.value() << '\n';
  };
  const dd::Optimum<int> best =
      dd::maximize(grid, dd::DefaultOrder{}, {.max_width = 16, .progress = show});
  std::cout << "the heaviest set weighs " << best.value.value() << '\n';
}
