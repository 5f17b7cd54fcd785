#include <cstdint>

#include <dodona/dd/array_state.hpp>
#include <dodona/dd/layered.hpp>

#include "edge_list.hpp"

namespace dodona::graphs {
namespace {

constexpr std::size_t word_bits = 64;

/// A state is a window of bits: bit j says that the vertex j levels below the last decided one has
/// a chosen neighbour. So bit 0 says that the last choice was a mistake.
template <class Window>
struct BlockedVertices {
  using State = Window;

  /// By level: how many levels further down each later neighbour lies.
  const std::vector<std::vector<std::size_t>>& reaches;
  Window zeros;

  [[nodiscard]] std::size_t variable_count() const { return reaches.size(); }
  [[nodiscard]] State root() const { return zeros; }

  void assign(State& window, dd::Decision decision) const {
    for (std::size_t i = 0; i < window.size(); ++i) {
      window[i] = window[i] >> 1U | (i + 1 < window.size() ? window[i + 1] << (word_bits - 1) : 0);
    }
    if (!decision.value) {
      window[0] &= ~std::uint64_t{1};
      return;
    }
    for (const std::size_t bit : reaches[decision.level])
      window[bit / word_bits] |= std::uint64_t{1} << bit % word_bits;
  }

  static bool feasible(const State& window, dd::Decision /*decision*/) {
    return (window[0] & 1U) == 0;
  }

  static void merge(State& into, const State& other) {
    for (std::size_t i = 0; i < into.size(); ++i) into[i] &= other[i];
  }
};

}  // namespace

dd::Built independent_sets(const Graph& graph, const dd::Order& order,
                           const dd::BuildOptions& options) {
  std::vector<std::vector<std::size_t>> reaches(
      dd::make_order(order, boost::num_vertices(graph)).size());
  for (const auto& [u, v] : detail::edge_list(graph)) {
    const std::size_t a = order.level_of(dd::Variable{u});
    const std::size_t b = order.level_of(dd::Variable{v});
    reaches[std::min(a, b)].push_back(std::max(a, b) - std::min(a, b));
  }
  return dd::with_array_state<std::uint64_t>(
      detail::bandwidth(graph, order) / word_bits + 1, [&](auto zeros) {
        BlockedVertices<decltype(zeros)> problem{reaches, zeros};
        return dd::build_layered(problem, problem, dd::EqualStates{}, order, options);
      });
}

dd::Diagram independent_sets(const Graph& graph) {
  return independent_sets(graph, vertex_order(graph)).diagram;
}

}  // namespace dodona::graphs
