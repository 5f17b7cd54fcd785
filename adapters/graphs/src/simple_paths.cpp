#include <algorithm>
#include <cstdint>
#include <set>

#include <dodona/dd/array_state.hpp>
#include <dodona/dd/layered.hpp>

#include "edge_list.hpp"

namespace dodona::graphs {
namespace {

// Entry 0 of a state is one of these.
constexpr std::uint8_t searching = 0;
constexpr std::uint8_t joined = 1;
constexpr std::uint8_t failed = 2;

// Each other entry is the slot of a vertex on the frontier. It holds one of these, or the slot at
// the other end of the piece of path that ends here.
constexpr std::uint8_t untouched = 0;
constexpr std::uint8_t anchored = 254;  // The other end is the source or the target.
constexpr std::uint8_t interior = 255;
constexpr std::size_t most_slots = 250;

struct End {
  std::uint8_t slot = 0;
  bool enters_as_terminal = false;
  std::size_t edges_left = 0;  ///< After this one. With none, the vertex leaves the frontier.
};

/// The ends of each level's edge. A vertex has a slot from its first edge to its last.
struct Schedule {
  std::vector<std::array<End, 2>> edges;
  std::size_t slots = 0;
};

Schedule schedule_for(const Graph& graph, std::size_t source, std::size_t target,
                      const dd::Order& order) {
  const std::vector<detail::Ends> ends = detail::edge_list(graph);
  std::vector<std::size_t> edges_left(boost::num_vertices(graph));
  for (const detail::Ends& edge : ends) {
    for (const std::size_t vertex : edge) ++edges_left[vertex];
  }
  Schedule schedule;
  std::vector<std::uint8_t> slot_of(edges_left.size());
  std::set<std::uint8_t> spare;
  const auto take_slot = [&] {
    if (!spare.empty()) return spare.extract(spare.begin()).value();
    if (schedule.slots == most_slots)
      throw InputError("the graph's frontier is wider than the limit of 250 vertices");
    return static_cast<std::uint8_t>(++schedule.slots);
  };
  for (const dd::Variable edge : order.variables()) {
    std::array<End, 2>& planned = schedule.edges.emplace_back();
    for (const std::size_t side : {0U, 1U}) {
      const std::size_t vertex = ends[edge].at(side);
      const bool enters = slot_of[vertex] == 0;
      if (enters) slot_of[vertex] = take_slot();
      planned.at(side) = {slot_of[vertex], enters && (vertex == source || vertex == target),
                          --edges_left[vertex]};
    }
    for (const End end : planned) {
      if (end.edges_left == 0) spare.insert(end.slot);
    }
  }
  return schedule;
}

template <class Mates>
struct PathFrontier {
  using State = Mates;

  const Schedule& schedule;
  Mates zeros;

  [[nodiscard]] std::size_t variable_count() const { return schedule.edges.size(); }
  [[nodiscard]] State root() const { return zeros; }

  void assign(State& mates, dd::Decision decision) const {
    if (mates[0] == joined) {
      if (decision.value) mates[0] = failed;
      return;
    }
    const auto& ends = schedule.edges[decision.level];
    for (const End& end : ends) {
      if (end.enters_as_terminal) mates[end.slot] = anchored;
    }
    if (decision.value) mates[0] = take(mates, ends[0].slot, ends[1].slot);
    if (mates[0] != searching) return;
    for (const End& end : ends) {
      // No path can pass through by one edge, so the vertex is as good as used, and states merge.
      if (end.edges_left == 1 && mates[end.slot] == untouched) mates[end.slot] = interior;
      if (end.edges_left > 0) continue;
      if (is_loose_end(mates[end.slot])) mates[0] = failed;
      mates[end.slot] = untouched;
    }
  }

  static bool feasible(const State& mates, dd::Decision /*decision*/) { return mates[0] != failed; }
  static bool accepts(const State& mates) { return mates[0] == joined; }

private:
  static bool is_loose_end(std::uint8_t entry) { return entry != untouched && entry != interior; }

  /// Adds the edge between two slots, and returns the new entry 0.
  static std::uint8_t take(State& mates, std::uint8_t u, std::uint8_t v) {
    const std::uint8_t far_u = mates[u] == untouched ? u : mates[u];
    const std::uint8_t far_v = mates[v] == untouched ? v : mates[v];
    if (far_u == interior || far_v == interior || far_u == v || u == v) return failed;
    mates[u] = mates[v] = interior;
    if (far_u != anchored) mates[far_u] = far_v;
    if (far_v != anchored) mates[far_v] = far_u;
    if (far_u != anchored || far_v != anchored) return searching;
    if (std::any_of(mates.begin() + 1, mates.end(), is_loose_end)) return failed;
    std::fill(mates.begin(), mates.end(), untouched);
    return joined;
  }
};

}  // namespace

dd::Built simple_paths(const Graph& graph, std::size_t source, std::size_t target,
                       const dd::Order& order, const dd::BuildOptions& options) {
  if (source == target || std::max(source, target) >= boost::num_vertices(graph)) {
    throw InputError("a path needs two different vertices of the graph as its ends");
  }
  const Schedule schedule =
      schedule_for(graph, source, target, dd::make_order(order, boost::num_edges(graph)));
  return dd::with_array_state<std::uint8_t>(schedule.slots + 1, [&](auto zeros) {
    PathFrontier<decltype(zeros)> problem{schedule, zeros};
    return dd::build_layered(problem, problem, dd::EqualStates{}, order, options);
  });
}

dd::Diagram simple_paths(const Graph& graph, std::size_t source, std::size_t target) {
  return simple_paths(graph, source, target, edge_order(graph)).diagram;
}

}  // namespace dodona::graphs
