#include <array>
#include <bit>
#include <numeric>

#include <dodona/dd/maximize.hpp>

#include "edge_list.hpp"

namespace dodona::graphs {
namespace {

/// Level k picks the set's k-th vertex, from the highest number down, so a diagram is only as deep
/// as a set is large. A state is the vertices that may still be picked.
template <class Bits>
struct Picks {
  using State = Bits;
  static constexpr int none = -1;

  const std::vector<Bits>& neighbours;
  const std::vector<Bits>& lower_strangers;
  Bits all;

  [[nodiscard]] std::size_t variable_count() const {
    return static_cast<std::size_t>(bound(all, {}));
  }
  [[nodiscard]] dd::Range domain(dd::Variable /*pick*/) const {
    return {none, static_cast<int>(neighbours.size()) - 1};
  }
  [[nodiscard]] State root() const { return all; }

  /// Stopping while a vertex is left would gain nothing.
  static void values(const State& open, dd::Variable /*pick*/, const auto& take) {
    for (std::size_t i = 0; i < open.size(); ++i) {
      for (std::uint64_t word = open[i]; word != 0; word &= word - 1)
        take(static_cast<int>(64 * i) + std::countr_zero(word));
    }
    if (std::ranges::all_of(open, std::logical_not{})) take(none);
  }
  void assign(State& open, dd::Choice pick) const {
    if (pick.value != none) keep(open, lower_strangers[static_cast<std::size_t>(pick.value)], 0);
  }
  static bool feasible(const State& /*open*/, dd::Choice /*pick*/) { return true; }
  static int gain(const State& /*open*/, dd::Choice pick) { return pick.value == none ? 0 : 1; }
  static void merge(State& into, const State& other) {
    for (std::size_t i = 0; i < into.size(); ++i) into[i] |= other[i];
  }

  /// A set has at most one vertex of each clique, so this covers them greedily with cliques.
  [[nodiscard]] int bound(State open, dd::Remaining /*remaining*/) const {
    int cliques = 0;
    State joinable = open;
    for (std::size_t first = 0; first < open.size(); ++first) {
      for (; open[first] != 0; ++cliques) {
        joinable = open;
        for (std::size_t i = first; i < open.size(); ++i) {
          while (joinable[i] != 0) {
            const auto bit = static_cast<std::size_t>(std::countr_zero(joinable[i]));
            open[i] &= ~(std::uint64_t{1} << bit);
            keep(joinable, neighbours[64 * i + bit], i);
          }
        }
      }
    }
    return cliques;
  }

  static void keep(Bits& bits, const Bits& mask, std::size_t from) {
    for (std::size_t i = from; i < bits.size(); ++i) bits[i] &= mask[i];
  }
};

/// The vertices that can be in a set, those with the most neighbours among the rest last.
std::vector<std::size_t> by_freedom(const Graph& graph) {
  std::vector<std::size_t> vertices;
  std::vector<std::size_t> degrees;
  for (std::size_t vertex = 0; vertex < boost::num_vertices(graph); ++vertex) {
    degrees.push_back(boost::out_degree(vertex, graph));
    if (!boost::edge(vertex, vertex, graph).second) vertices.push_back(vertex);
  }
  for (auto end = vertices.end(); end != vertices.begin(); --end) {
    std::iter_swap(end - 1,
                   std::ranges::max_element(vertices.begin(), end, {},
                                            [&](std::size_t one) { return degrees[one]; }));
    for (const std::size_t other :
         boost::make_iterator_range(boost::adjacent_vertices(end[-1], graph)))
      --degrees[other];
  }
  return vertices;
}

template <class Bits>
dd::Optimum<int> search_picks(const Graph& graph, const Bits& zeros,
                              const dd::SearchOptions<int>& options) {
  const std::vector<std::size_t> vertices = by_freedom(graph);
  std::vector<std::size_t> numbers(boost::num_vertices(graph), vertices.size());
  for (std::size_t i = 0; i < vertices.size(); ++i) numbers[vertices[i]] = i;
  std::vector<Bits> neighbours(vertices.size(), zeros);
  std::vector<Bits> lower_strangers;
  Bits lower = zeros;
  for (std::size_t i = 0; i < vertices.size(); ++i) {
    for (const std::size_t other :
         boost::make_iterator_range(boost::adjacent_vertices(vertices[i], graph))) {
      if (const std::size_t j = numbers[other]; j < vertices.size())
        neighbours[i][j / 64] |= std::uint64_t{1} << j % 64;
    }
    Bits& strangers = lower_strangers.emplace_back(lower);
    for (std::size_t word = 0; word < lower.size(); ++word) strangers[word] &= ~neighbours[i][word];
    lower[i / 64] |= std::uint64_t{1} << i % 64;
  }

  const auto by_vertex = [&](dd::Optimum<int> found) {
    for (const int pick :
         std::exchange(found.solution, dd::Assignment(found.value ? numbers.size() : 0))) {
      if (pick != Picks<Bits>::none) found.solution[vertices[static_cast<std::size_t>(pick)]] = 1;
    }
    return found;
  };
  dd::SearchOptions<int> own = options;
  if (options.progress)
    own.progress = [&](const dd::Optimum<int>& now) { options.progress(by_vertex(now)); };
  return by_vertex(
      dd::maximize(Picks<Bits>{neighbours, lower_strangers, lower}, dd::DefaultOrder{}, own));
}

}  // namespace

dd::Optimum<int> largest_independent_set(const Graph& graph,
                                         const dd::SearchOptions<int>& options) {
  constexpr std::size_t most_vertices = 20'000;
  const std::size_t count = boost::num_vertices(graph);
  if (count > most_vertices)
    throw InputError("the largest set is sought among at most 20,000 vertices, and there are " +
                     std::to_string(count));
  using Few = std::array<std::uint64_t, 5>;
  return count <= 64 * Few{}.size()
             ? search_picks(graph, Few{}, options)
             : search_picks(graph, std::vector<std::uint64_t>(count / 64 + 1), options);
}

}  // namespace dodona::graphs
