// The heaviest cut of a complete graph with signed weights, by a merge that carries its slack.

#include <cstdlib>
#include <iostream>

#include <dodona/dd/check_search.hpp>

namespace dd = dodona::dd;

namespace {

/// Variable k is the side of vertex k. What a later vertex gains on either side is paid at once.
struct Cut {
  struct State {
    std::vector<int> lead;  // For each vertex to come, what side 1 gains beyond side 0.
    int slack;              // What merges have taken from the leads. The next edge pays it.
  };
  std::size_t count;

  static int weight(std::size_t u, std::size_t v) {
    return static_cast<int>((u * u * 7 + v * 13 + u * v) % 11) - 4;
  }

  std::size_t variable_count() const { return count; }
  State root() const { return {std::vector<int>(count), 0}; }
  void assign(State& state, dd::Decision d) const {
    for (std::size_t v = d.variable + 1; v < count; ++v)
      state.lead[v] += d.value ? -weight(d.variable, v) : weight(d.variable, v);
    state.lead[d.variable] = state.slack = 0;
  }
  bool feasible(const State&, dd::Decision d) const { return d.variable > 0 || !d.value; }

  int gain(const State& state, dd::Decision d) const {
    const auto on_side = [](int lead, bool side) { return std::max(0, side ? lead : -lead); };
    int sum = state.slack + on_side(state.lead[d.variable], d.value);
    for (std::size_t v = d.variable + 1; v < count; ++v) {
      sum += std::min(on_side(state.lead[v], d.value),
                      on_side(state.lead[v], !d.value) + weight(d.variable, v));
    }
    return sum;
  }

  void merge(State& into, const State& other) const {
    int other_slack = other.slack;
    for (std::size_t v = 0; v < count; ++v) {
      const int a = into.lead[v];
      const int b = other.lead[v];
      into.lead[v] = std::clamp(0, std::min(a, b), std::max(a, b));
      into.slack += std::abs(a - into.lead[v]);
      other_slack += std::abs(b - into.lead[v]);
    }
    into.slack = std::max(into.slack, other_slack);
  }
};

}  // namespace

int main() {
  if (const auto flaw = dd::check_search(Cut{7})) {
    std::cerr << flaw->str() << '\n';
    return 1;
  }
  std::cout << "the heaviest cut weighs " << dd::maximize(Cut{16}).value.value() << '\n';
}
