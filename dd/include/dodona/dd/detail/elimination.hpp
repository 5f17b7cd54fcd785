#pragma once

#include <algorithm>
#include <cstdint>
#include <iterator>
#include <set>
#include <utility>
#include <vector>

#include <dodona/dd/order.hpp>

namespace dodona::dd::detail {

struct EliminationTree {
  std::vector<std::size_t> sequence;  ///< The variables as they were eliminated.
  std::vector<std::size_t> parents;   ///< By variable. A root has the number of variables.
};

using Neighbours = std::vector<std::vector<std::uint32_t>>;

/// Joins the variables that share a scope. Each list is sorted.
inline Neighbours primal_graph(const Scopes& scopes, std::size_t count) {
  // A longer scope adds little to a state, but as a clique it would hide all other structure. It
  // is taken as a path, which still keeps its variables together.
  constexpr std::size_t longest_clique = 8;
  Neighbours neighbours(count);
  for (const std::vector<Variable>& scope : scopes) {
    for (std::size_t i = 1; i < scope.size(); ++i) {
      for (std::size_t j = scope.size() > longest_clique ? i - 1 : 0; j < i; ++j) {
        if (scope[i] == scope[j]) continue;
        neighbours[scope[i]].push_back(static_cast<std::uint32_t>(scope[j]));
        neighbours[scope[j]].push_back(static_cast<std::uint32_t>(scope[i]));
      }
    }
  }
  for (std::vector<std::uint32_t>& list : neighbours) {
    std::ranges::sort(list);
    list.erase(std::unique(list.begin(), list.end()), list.end());
  }
  return neighbours;
}

/// Takes out a variable of least degree and joins its neighbours, again and again. Its parent is
/// the neighbour that goes first afterwards.
inline EliminationTree eliminate(const Scopes& scopes, std::size_t count) {
  // About a second. What is left then is too dense to have a good tree, and becomes one chain.
  constexpr std::size_t most_work = 400'000'000;
  Neighbours neighbours = primal_graph(scopes, count);
  // Among equals the last goes first, which leaves the file's order at the top of the tree.
  const auto rank = [&](std::size_t one) { return std::pair(neighbours[one].size(), count - one); };
  std::set<std::pair<std::size_t, std::size_t>> waiting;
  for (std::size_t variable = 0; variable < count; ++variable) waiting.insert(rank(variable));

  EliminationTree tree{{}, std::vector<std::size_t>(count, count)};
  std::vector<std::size_t> turns(count);
  std::vector<std::uint32_t> joined;
  for (std::size_t work = 0; !waiting.empty();) {
    const std::size_t variable = count - waiting.extract(waiting.begin()).value().second;
    turns[variable] = tree.sequence.size();
    tree.sequence.push_back(variable);
    if (work > most_work) {
      neighbours[variable].clear();
      if (!waiting.empty()) tree.parents[variable] = count - waiting.begin()->second;
    }
    for (const std::uint32_t other : neighbours[variable]) {
      auto entry = waiting.extract(rank(other));
      joined.clear();
      std::ranges::set_union(neighbours[other], neighbours[variable], std::back_inserter(joined));
      std::erase_if(joined, [&](std::uint32_t one) { return one == other || one == variable; });
      neighbours[other] = joined;
      work += joined.size();
      entry.value() = rank(other);
      waiting.insert(std::move(entry));
    }
  }
  for (std::size_t variable = 0; variable < count; ++variable) {
    if (neighbours[variable].empty()) continue;
    tree.parents[variable] =
        std::ranges::min(neighbours[variable], {}, [&](std::uint32_t one) { return turns[one]; });
  }
  return tree;
}

}  // namespace dodona::dd::detail
