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
  const std::vector<std::int64_t>& weights;
  Bits all;

  [[nodiscard]] std::size_t variable_count() const {
    return static_cast<std::size_t>(
        cover(all, [](std::size_t /*vertex*/) { return std::int64_t{1}; }));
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
  [[nodiscard]] std::int64_t gain(const State& /*open*/, dd::Choice pick) const {
    return pick.value == none ? 0 : weights[static_cast<std::size_t>(pick.value)];
  }
  static void merge(State& into, const State& other) {
    for (std::size_t i = 0; i < into.size(); ++i) into[i] |= other[i];
  }

  [[nodiscard]] std::int64_t bound(const State& open, dd::Remaining /*remaining*/) const {
    return cover(open, [&](std::size_t vertex) { return weights[vertex]; });
  }

  /// A set has at most one vertex of each clique, so this covers them greedily with cliques, and
  /// adds up the heaviest of each.
  [[nodiscard]] std::int64_t cover(State open, const auto& weight_of) const {
    std::int64_t total = 0;
    State joinable = open;
    for (std::size_t first = 0; first < open.size(); ++first) {
      while (open[first] != 0) {
        std::int64_t heaviest = 0;
        joinable = open;
        for (std::size_t i = first; i < open.size(); ++i) {
          while (joinable[i] != 0) {
            const auto bit = static_cast<std::size_t>(std::countr_zero(joinable[i]));
            open[i] &= ~(std::uint64_t{1} << bit);
            keep(joinable, neighbours[64 * i + bit], i);
            heaviest = std::max(heaviest, weight_of(64 * i + bit));
          }
        }
        total += heaviest;
      }
    }
    return total;
  }

  /// The picks of a set that is given from its highest number down, and of more while any is open.
  [[nodiscard]] dd::Assignment picks_of(dd::Assignment set) const {
    State open = all;
    set.resize(std::max(set.size(), variable_count()), none);
    for (int& pick : set) {
      if (pick == none) values(open, {}, [&](int vertex) { pick = vertex; });
      assign(open, {{}, {}, pick});
    }
    return set;
  }

  static void keep(Bits& bits, const Bits& mask, std::size_t from) {
    for (std::size_t i = from; i < bits.size(); ++i) bits[i] &= mask[i];
  }
};

/// The vertices that can add to a set, those with the most neighbours among the rest last.
std::vector<std::size_t> by_freedom(const Graph& graph, const std::vector<std::int64_t>& weights) {
  std::vector<std::size_t> vertices;
  std::vector<std::size_t> degrees;
  for (std::size_t vertex = 0; vertex < boost::num_vertices(graph); ++vertex) {
    degrees.push_back(boost::out_degree(vertex, graph));
    if (weights[vertex] > 0 && !boost::edge(vertex, vertex, graph).second)
      vertices.push_back(vertex);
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
dd::Optimum<std::int64_t> search_picks(const Graph& graph, const std::vector<std::int64_t>& weights,
                                       const Bits& zeros,
                                       const dd::SearchOptions<std::int64_t>& options) {
  const std::vector<std::size_t> vertices = by_freedom(graph, weights);
  std::vector<std::size_t> numbers(boost::num_vertices(graph), vertices.size());
  for (std::size_t i = 0; i < vertices.size(); ++i) numbers[vertices[i]] = i;
  std::vector<Bits> neighbours(vertices.size(), zeros);
  std::vector<Bits> lower_strangers;
  std::vector<std::int64_t> own_weights;
  Bits lower = zeros;
  for (std::size_t i = 0; i < vertices.size(); ++i) {
    for (const std::size_t other :
         boost::make_iterator_range(boost::adjacent_vertices(vertices[i], graph))) {
      if (const std::size_t j = numbers[other]; j < vertices.size())
        neighbours[i][j / 64] |= std::uint64_t{1} << j % 64;
    }
    Bits& strangers = lower_strangers.emplace_back(lower);
    for (std::size_t word = 0; word < lower.size(); ++word) strangers[word] &= ~neighbours[i][word];
    own_weights.push_back(weights[vertices[i]]);
    lower[i / 64] |= std::uint64_t{1} << i % 64;
  }

  const auto by_vertex = [&](dd::Optimum<std::int64_t> found) {
    for (const int pick :
         std::exchange(found.solution, dd::Assignment(found.value ? numbers.size() : 0))) {
      if (pick != Picks<Bits>::none) found.solution[vertices[static_cast<std::size_t>(pick)]] = 1;
    }
    return found;
  };
  const Picks<Bits> problem{neighbours, lower_strangers, own_weights, lower};
  dd::SearchOptions<std::int64_t> own = options;
  if (options.progress)
    own.progress = [&](const dd::Optimum<std::int64_t>& now) { options.progress(by_vertex(now)); };
  if (!options.start.empty()) {
    if (options.start.size() != numbers.size())
      throw std::invalid_argument("the starting solution needs a value for each vertex");
    dd::Assignment set;
    for (std::size_t i = vertices.size(); i-- > 0;) {
      if (options.start[vertices[i]] != 0) set.push_back(static_cast<int>(i));
    }
    own.start = problem.picks_of(std::move(set));
  }
  return by_vertex(dd::maximize(problem, dd::DefaultOrder{}, own));
}

}  // namespace

dd::Optimum<std::int64_t> heaviest_independent_set(const Graph& graph,
                                                   const std::vector<std::int64_t>& weights,
                                                   const dd::SearchOptions<std::int64_t>& options) {
  constexpr std::size_t most_vertices = 20'000;
  const std::size_t count = boost::num_vertices(graph);
  if (count > most_vertices)
    throw InputError("the largest set is sought among at most 20,000 vertices, and there are " +
                     std::to_string(count));
  if (weights.size() != count ||
      std::ranges::any_of(weights, [](std::int64_t one) { return one > largest_weight; }))
    throw InputError("there must be one weight for each vertex, of at most 10^12");
  using Few = std::array<std::uint64_t, 5>;
  return count <= 64 * Few{}.size()
             ? search_picks(graph, weights, Few{}, options)
             : search_picks(graph, weights, std::vector<std::uint64_t>(count / 64 + 1), options);
}

dd::Optimum<int> largest_independent_set(const Graph& graph,
                                         const dd::SearchOptions<int>& options) {
  const std::vector<std::int64_t> ones(boost::num_vertices(graph), 1);
  const auto search = [&](const auto& own) { return heaviest_independent_set(graph, ones, own); };
  return dd::detail::search_as<std::int64_t>(
      options, search, [](std::int64_t size) { return static_cast<int>(size); });
}

}  // namespace dodona::graphs
