// The shortest tour of N cities on a 100 by 100 map. Usage: salesman N, up to 32

#include <cmath>
#include <iostream>
#include <string>

#include <dodona/dd/maximize.hpp>

namespace dd = dodona::dd;

namespace {

/// Variable k is the k-th city after city 0, and the last is city 0 again.
struct Tour {
  struct State {
    std::uint32_t unvisited;
    std::uint32_t here;
  };
  std::vector<std::vector<int>> distance;
  std::vector<int> nearest;  // The shortest way into each city.

  std::size_t variable_count() const { return distance.size(); }
  dd::Range domain(dd::Variable k) const {
    return k.next() == distance.size() ? dd::Range{0, 0}
                                       : dd::Range{1, static_cast<int>(distance.size()) - 1};
  }
  State root() const { return {~0U >> (32 - distance.size()), 0}; }
  void assign(State& state, dd::Choice next) const {
    state = {state.unvisited ^ 1U << next.value, static_cast<std::uint32_t>(next.value)};
  }
  bool feasible(State state, dd::Choice next) const {
    return (state.unvisited >> next.value & 1U) == 0;
  }
  int gain(State state, dd::Choice next) const {
    return -distance[state.here][static_cast<std::size_t>(next.value)];
  }
  int bound(State state, dd::Remaining) const {
    int most = 0;
    for (std::uint32_t rest = state.unvisited; rest != 0; rest &= rest - 1)
      most -= nearest[static_cast<std::size_t>(std::countr_zero(rest))];
    return most;
  }
};

}  // namespace

int main(int argc, char** argv) {
  const int count = std::clamp(argc > 1 ? std::stoi(argv[1]) : 13, 2, 32);
  Tour tour;
  for (int a = 0; a < count; ++a) {
    std::vector<int>& row = tour.distance.emplace_back();
    int& nearest = tour.nearest.emplace_back(1000);
    for (int b = 0; b < count; ++b) {
      const double apart =
          std::hypot(a * 37 % 101 - b * 37 % 101, a * a * 29 % 101 - b * b * 29 % 101);
      row.push_back(static_cast<int>(std::lround(apart)));
      if (b != a) nearest = std::min(nearest, row.back());
    }
  }
  const dd::Optimum<int> best = dd::maximize(tour, dd::DefaultOrder{}, {.max_width = 8192});
  std::cout << "length " << -best.value.value() << ": 0";
  for (const int city : best.solution) std::cout << ' ' << city;
  std::cout << '\n';
}
