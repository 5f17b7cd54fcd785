#pragma once

#include <span>
#include <utility>
#include <vector>

#include <dodona/dd/detail/crew.hpp>
#include <dodona/dd/detail/id_table.hpp>
#include <dodona/dd/detail/monitor.hpp>
#include <dodona/dd/detail/step.hpp>

namespace dodona::dd::detail {

/// A new child on its way into a level.
template <class State>
struct Candidate {
  State state;
  bool feasible = false;
  NodeId id = no_node;
};

/// The paper's Algorithm 2: gives each feasible candidate a node of the level, an old one if the
/// equivalence policy finds one.
template <class State, class E>
class Merger {
public:
  using Nodes = std::vector<Held<State>>;

  Merger(E& policy, Threads& threads, Monitor& monitor)
      : policy_(policy), crew_(policy, threads), monitor_(monitor) {}

  void start_level(Remaining remaining, std::size_t parents) {
    remaining_ = remaining;
    if constexpr (KeyedEquivalence<E, State>) table_.reset(parents + parents / 2);
  }

  void place(std::span<Candidate<State>> candidates, Nodes& level) {
    const std::size_t before = level.size();
    if constexpr (KeyedEquivalence<E, State>) {
      place_keyed(candidates, level);
    } else if constexpr (PairwiseEquivalence<E, State>) {
      return place_pairwise(candidates, level);
    } else {
      for (auto& candidate : candidates) {
        if (candidate.feasible) append(candidate, level);
      }
    }
    monitor_.add_nodes(level.size() - before);
  }

  /// The number of merges, once the last level is placed.
  std::uint64_t finish() {
    crew_.dismiss();
    return merges_;
  }

private:
  static void append(Candidate<State>& candidate, Nodes& level) {
    candidate.id = NodeId{level.size()};
    level.push_back({std::move(candidate.state)});
  }

  void place_keyed(std::span<Candidate<State>> candidates, Nodes& level) {
    // Feasibility is too irregular for the branch predictor, so it is filtered without a branch.
    hashed_.resize(candidates.size());
    std::size_t count = 0;
    for (auto& candidate : candidates) {
      hashed_[count].first = &candidate;
      count += static_cast<std::size_t>(candidate.feasible);
    }
    const auto batch = std::span(hashed_).first(count);
    for (auto& [candidate, hash] : batch) {
      hash = mix(0, policy_.hash(candidate->state));
      table_.prefetch(hash);
    }
    for (const auto& entry : batch) {
      Candidate<State>& candidate = *entry.first;
      candidate.id = table_.find_or_add(
          entry.second, [&](NodeId id) { return policy_.equal(level[id].state, candidate.state); });
      if (candidate.id == level.size()) {
        append(candidate, level);
      } else {
        ++merges_;
      }
    }
  }

  /// Each node in turn meets all the candidates still waiting. Those pairs are independent, and a
  /// candidate meets one node of each class: its verdicts on the other members are implied.
  void place_pairwise(std::span<Candidate<State>> candidates, Nodes& level) {
    std::vector<Candidate<State>*> waiting;
    for (auto& candidate : candidates) {
      if (candidate.feasible) waiting.push_back(&candidate);
    }
    for (NodeId node; !waiting.empty() && !monitor_.must_stop(); ++node) {
      if (node == level.size()) {
        append(*waiting.front(), level);
        waiting.erase(waiting.begin());
        monitor_.add_nodes(1);  // One block can take minutes here.
      }
      crew_.for_each(waiting.size(), [&](E& policy, std::size_t i) {
        if (monitor_.must_stop()) return;
        if (policy.isomorphic(level[node].state, waiting[i]->state, remaining_)) {
          waiting[i]->id = node;
        }
      });
      merges_ += std::erase_if(waiting, [](const auto* one) { return one->id != no_node; });
    }
  }

  E& policy_;
  Crew<E> crew_;
  Monitor& monitor_;
  Remaining remaining_;
  IdTable table_;
  std::vector<std::pair<Candidate<State>*, std::uint64_t>> hashed_;
  std::uint64_t merges_ = 0;
};

}  // namespace dodona::dd::detail
