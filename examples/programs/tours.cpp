// The shortest tour that visits each city within its time window. Usage: tours FILE
// The file has the number of cities, up to 64, the matrix of travel times, and a window for each.

#include <bit>
#include <fstream>
#include <iostream>

#include <dodona/dd/maximize.hpp>

namespace dd = dodona::dd;

namespace {

std::size_t first_of(std::uint64_t cities) {
  return static_cast<std::size_t>(std::countr_zero(cities));
}

/// Variable k is the k-th city after city 0, and the last is city 0 again. Waiting is free.
struct Tour {
  struct State {
    std::uint64_t unvisited;
    std::size_t here;
    double time;
  };
  struct Window {
    double opens;
    double closes;
  };
  std::vector<std::vector<double>> travel;
  std::vector<Window> windows;
  std::vector<std::vector<double>> quickest;  // Perhaps by way of other cities.
  std::vector<double> nearest;                // The shortest way into each city.

  std::size_t variable_count() const { return travel.size(); }
  dd::Range domain(dd::Variable) const { return {0, static_cast<int>(travel.size()) - 1}; }
  State root() const { return {~std::uint64_t{0} >> (64 - travel.size()), 0, windows[0].opens}; }
  void values(const State& state, dd::Variable, const auto& take) const {
    if (state.unvisited == 1) take(0);
    for (std::uint64_t rest = state.unvisited & ~1ULL; rest != 0; rest &= rest - 1)
      take(std::countr_zero(rest));
  }
  void assign(State& state, dd::Choice next) const {
    const auto city = static_cast<std::size_t>(next.value);
    state = {state.unvisited ^ 1ULL << city, city,
             std::max(state.time + travel[state.here][city], windows[city].opens)};
  }
  bool feasible(const State& state, dd::Choice) const {
    if (state.time > windows[state.here].closes) return false;
    for (std::uint64_t rest = state.unvisited; rest != 0; rest &= rest - 1) {
      const std::size_t city = first_of(rest);
      if (state.time + quickest[state.here][city] > windows[city].closes) return false;
    }
    return true;
  }

  double cost(const State& state, dd::Choice next) const {
    return travel[state.here][static_cast<std::size_t>(next.value)];
  }
  auto dominance_key(const State& state) const { return std::pair(state.unvisited, state.here); }
  bool dominates(const State& a, const State& b) const { return a.time <= b.time; }
  double bound(const State& state, dd::Remaining) const {
    double least = 0;
    for (std::uint64_t rest = state.unvisited; rest != 0; rest &= rest - 1)
      least += nearest[first_of(rest)];
    return least;
  }
};

std::optional<Tour> read_tour(std::istream& in) {
  std::size_t count = 0;
  if (!(in >> count) || count < 2 || count > 64) return std::nullopt;
  Tour tour{{count, std::vector<double>(count)}, std::vector<Tour::Window>(count), {}, {}};
  for (std::vector<double>& row : tour.travel) {
    for (double& time : row) in >> time;
  }
  for (Tour::Window& window : tour.windows) in >> window.opens >> window.closes;
  if (!in) return std::nullopt;

  auto& quickest = tour.quickest = tour.travel;
  tour.nearest.assign(count, HUGE_VAL);
  for (std::size_t via = 0; via < count; ++via) {
    for (std::size_t to = 0; to < count; ++to) {
      if (to != via) tour.nearest[to] = std::min(tour.nearest[to], tour.travel[via][to]);
      for (std::vector<double>& from : quickest)
        from[to] = std::min(from[to], from[via] + quickest[via][to]);
    }
  }
  return tour;
}

}  // namespace

int main(int argc, char** argv) {
  std::ifstream file(argc > 1 ? argv[1] : "");
  const std::optional<Tour> tour = read_tour(file);
  if (!tour) {
    std::cerr << "usage: tours FILE, with 2 to 64 cities, their travel times and their windows\n";
    return 2;
  }
  const dd::Optimum<double> best = dd::minimize(*tour);
  if (!best.value) {
    std::cout << "no tour meets every window\n";
    return 0;
  }
  std::cout << "length " << *best.value << ": 0";
  for (const int city : best.solution) std::cout << ' ' << city;
  std::cout << '\n';
}
