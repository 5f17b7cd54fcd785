#pragma once

#include <algorithm>
#include <stdexcept>
#include <type_traits>
#include <vector>

#include <dodona/dd/detail/layered/layer_compiler.hpp>

namespace dodona::dd::detail {

/// Moves on with the nodes that the most prefixes reach. `shares` has each node's part of those.
template <class Compiler>
void descend_within_width(Compiler& compiler, const LevelEdges& level, std::vector<double>& shares,
                          const BuildOptions& options) {
  std::vector<double> below(compiler.next.size());
  for (const auto [parent, offset, child] : level.edges) {
    if (child != no_node) below[child] += shares[parent];
  }
  std::vector<NodeId> ranked;
  while (ranked.size() < below.size()) ranked.emplace_back(ranked.size());
  if (ranked.size() > options.max_width)
    std::ranges::stable_sort(ranked, std::greater{}, [&](NodeId node) { return below[node]; });

  const std::vector<NodeId> renamed =
      compiler.descend(ranked, options.max_width, options.narrowing);
  const double largest = std::max(std::ranges::max(below), std::numeric_limits<double>::min());
  shares.assign(compiler.current.size(), 0);
  for (const NodeId node : ranked) {
    if (renamed[node] != no_node) shares[renamed[node]] += below[node] / largest;
  }
}

/// Compiles every level, holds `keep(edges)` of each, and has `finish(levels, root, tally)` make
/// the diagram of those.
template <class Edge, class S, class F, class E, class Keep, class Finish>
Built top_down(S& states, F& feasibility, E& equivalence, const Order& order,
               const BuildOptions& options, Threads& threads, const Keep& keep,
               const Finish& finish) {
  if (options.max_width == 0) throw std::invalid_argument("max_width must be at least 1");
  if (options.narrowing == Narrowing::relax && !Relaxation<std::remove_const_t<S>>)
    throw std::invalid_argument("a relaxed diagram needs merge(State&, const State&) const");
  teach(states, order);
  teach(feasibility, order, states);
  teach(equivalence, order, states, feasibility);
  Monitor monitor(options);
  Built built;
  std::vector<std::invoke_result_t<Keep, LevelEdges>> levels;
  NodeId root{0};
  {
    LayerCompiler<std::remove_const_t<S>, F, E, Edge> compiler(states, feasibility, equivalence,
                                                               order, threads, monitor);
    compiler.current.push_back({std::as_const(states).root()});
    const bool answered = monitor.attempt([&] {
      if (order.size() > 0) {
        monitor.add_nodes(1);
      } else if (!detail::accepts(feasibility, compiler.current.front().state)) {
        root = no_node;
      }
      for (std::vector<double> shares{1}; compiler.level < order.size();) {
        const LevelEdges& edges = compiler.expand();
        built.narrowed = built.narrowed || compiler.next.size() > options.max_width;
        if (!options.limits_width() || compiler.next.empty()) {
          compiler.descend();
        } else {
          descend_within_width(compiler, edges, shares, options);
        }
        levels.push_back(keep(edges));
      }
    });
    if (!answered) {
      levels.assign(order.size(), {});
      root = no_node;
    }
    compiler.workers.join();
    built.policy_merges = compiler.merger.finish();
    built.merge_seconds = compiler.merger.seconds();
  }

  const double before = monitor.seconds();
  Tally tally;
  built.diagram = finish(std::move(levels), root, tally);
  built.merge_seconds += monitor.seconds() - before;
  built.final_pass_merges = tally.merges;
  built.outcome = monitor.outcome();
  built.questions = monitor.work();
  return built;
}

/// The layered builder for binary variables.
template <class S, class F, class E>
Built layered(S& states, F& feasibility, E& equivalence, const Order& order,
              const BuildOptions& options, Threads& threads) {
  static_assert(Contracts<S, F>::met);
  const auto as_nodes = [](const LevelEdges& level) {
    std::vector<Node> nodes(level.parents);
    for (const auto [parent, offset, child] : level.edges) nodes[parent][offset == 1] = child;
    return nodes;
  };
  const auto finish = [&](Layers layers, NodeId root, Tally& tally) {
    return Diagram(order, std::move(layers), root, options.final_pass, &tally);
  };
  return top_down<Decision>(states, feasibility, equivalence, order, options, threads, as_nodes,
                            finish);
}

}  // namespace dodona::dd::detail
