#pragma once

#include <algorithm>
#include <stdexcept>
#include <type_traits>
#include <vector>

#include <dodona/dd/detail/layered/layer_compiler.hpp>

namespace dodona::dd::detail {

template <class Visit>
void for_each_child(std::vector<Node>& level, const Visit& visit) {
  for (std::size_t parent = 0; parent < level.size(); ++parent) {
    visit(parent, level[parent].low);
    visit(parent, level[parent].high);
  }
}

/// Moves on with the nodes that the most prefixes reach. `shares` has each node's part of those.
template <class Compiler>
void descend_within_width(Compiler& compiler, typename Compiler::Edges& edges,
                          std::vector<double>& shares, const BuildOptions& options) {
  std::vector<double> below(compiler.at.next.size());
  for_each_child(edges, [&](std::size_t parent, NodeId child) {
    if (child != no_node) below[child] += shares[parent];
  });
  std::vector<NodeId> ranked;
  while (ranked.size() < below.size()) ranked.emplace_back(ranked.size());
  if (ranked.size() > options.max_width)
    std::ranges::stable_sort(ranked, std::greater{}, [&](NodeId node) { return below[node]; });

  const std::vector<NodeId> renamed =
      compiler.descend(ranked, options.max_width, options.narrowing);
  for_each_child(edges, [&](std::size_t /*parent*/, NodeId& child) {
    if (child != no_node) child = renamed[child];
  });
  const double largest = std::max(std::ranges::max(below), std::numeric_limits<double>::min());
  shares.assign(compiler.at.current.size(), 0);
  for (const NodeId node : ranked) {
    if (renamed[node] != no_node) shares[renamed[node]] += below[node] / largest;
  }
}

/// Compiles every level, and has `finish(levels, root, tally)` make the diagram of their edges.
template <template <class, class> class Expander, class S, class F, class E, class Finish>
Built top_down(S& states, F& feasibility, E& equivalence, const Order& order,
               const BuildOptions& options, Threads& threads, const Finish& finish) {
  using Compiler = LayerCompiler<Expander, std::remove_const_t<S>, F, E>;
  if (options.max_width == 0) throw std::invalid_argument("max_width must be at least 1");
  if (options.narrowing == Narrowing::relax && !Relaxation<std::remove_const_t<S>>)
    throw std::invalid_argument("a relaxed diagram needs merge(State&, const State&) const");
  teach(states, order);
  teach(feasibility, order, states);
  teach(equivalence, order, states, feasibility);
  Monitor monitor(options);
  Built built;
  std::vector<typename Compiler::Edges> levels;
  NodeId root{0};
  {
    Compiler compiler(states, feasibility, equivalence, order, threads, monitor);
    compiler.at.current.push_back({compiler.at.states.root()});
    const bool answered = monitor.attempt([&] {
      if (order.size() > 0) {
        monitor.add_nodes(1);
      } else if (!detail::accepts(feasibility, compiler.at.current.front().state)) {
        root = no_node;
      }
      for (std::vector<double> shares{1}; compiler.at.level < order.size();) {
        levels.push_back(compiler.expand());
        built.narrowed = built.narrowed || compiler.at.next.size() > options.max_width;
        if (options.max_width == BuildOptions{}.max_width || compiler.at.next.empty()) {
          compiler.descend();
        } else {
          descend_within_width(compiler, levels.back(), shares, options);
        }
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

}  // namespace dodona::dd::detail
