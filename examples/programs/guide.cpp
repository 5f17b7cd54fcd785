// The knapsack of examples/embed, grown step by step as in docs/embedding.md.

#include <iostream>
#include <numeric>
#include <optional>

#include <dodona/core/deadline.hpp>
#include <dodona/dd/dd.hpp>

namespace dd = dodona::dd;

namespace {

struct Load {
  using State = int;
  std::vector<int> weights;

  std::size_t variable_count() const { return weights.size(); }
  State root() const { return 0; }
  void assign(State& load, dd::Decision d) const { load += d.value ? weights[d.variable] : 0; }
};

struct Capacity {
  int most;

  bool feasible(int load, dd::Decision) const { return load <= most; }
};

/// Two loads are alike if both leave room for everything that remains.
struct RoomForAll {
  std::vector<int> weights;
  int most;

  bool isomorphic(int a, int b, dd::Remaining remaining) const {
    int rest = 0;
    for (const dd::Variable item : remaining.variables) rest += weights[item];
    return a == b || std::max(a, b) + rest <= most;
  }
};

struct Overweight {
  std::vector<int> weights;
  int most;

  std::size_t variable_count() const { return weights.size(); }
  std::optional<dd::Cube> refute(const dd::Cube& cube, const dd::Word&) const {
    dd::Cube nogood(cube.size());
    int load = 0;
    for (dd::Variable item; item < cube.size() && load <= most; ++item) {
      if (!cube.allows(item, true)) continue;
      nogood.fix(item, true);
      load += weights[item];
    }
    return load > most ? std::optional(nogood) : std::nullopt;
  }
};

void ask_questions(const dd::Diagram& packings) {
  const dd::Diagram with_tent = dd::matching(packings, "1?????");
  std::cout << dd::count(with_tent) << " with a tent, " << dd::count(packings - with_tent)
            << " without, " << dd::count_by_ones(packings)[2] << " of two items\n";
  for (const auto& [word, value] : dd::heaviest(with_tent, {9, 11, 13, 15, 20, 6}, 3)) {
    std::cout << word << " is worth " << value << '\n';
  }
}

void choose_an_order(const Load& load) {
  const auto heaviest_first = [&](std::size_t count) {
    std::vector<std::size_t> items(count);
    std::iota(items.begin(), items.end(), 0);
    std::ranges::sort(items, std::greater{}, [&](std::size_t item) { return load.weights[item]; });
    return items;
  };
  const dodona::Deadline deadline(10);
  const dd::Built built = dd::build_layered(load, Capacity{9}, dd::EqualStates{}, heaviest_first,
                                            {.max_nodes = 100'000, .stop = deadline.token()});
  std::cout << (built.complete() ? "complete: " : "cut short: ") << built.diagram.node_count()
            << " nodes, and " << dd::best_order(built.diagram).node_count() << " at best\n";
}

void measure_an_oracle(const Load& load) {
  dd::Audited policy(dd::Measured(RoomForAll{load.weights, 9}), dd::Lockstep(load, Capacity{9}));
  const dd::Built built = dd::build_layered(load, Capacity{9}, policy);
  for (const auto& level : policy.policy().levels()) std::cout << level.pairs << " pairs\n";
  std::cout << built.policy_merges << " merges, " << built.final_pass_merges << " missed, "
            << policy.overturned() << " wrong\n";
}

void cover_with_cubes(const Load& load) {
  const dd::Covered covered = dd::build_cover(Overweight{load.weights, 9});
  std::cout << dd::count(covered.diagram) << " packings in " << covered.cubes.size() << " cubes\n";
}

}  // namespace

int main() {
  const Load load{{3, 4, 5, 6, 8, 2}};
  const dd::Diagram packings = dd::build_structural(load, Capacity{9}).diagram;
  ask_questions(packings);
  choose_an_order(load);
  measure_an_oracle(load);
  cover_with_cubes(load);
}
