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

  void start_level(Remaining remaining, std::size_t expected) {
    remaining_ = remaining;
    if constexpr (KeyedEquivalence<E, State>) table_.reset(expected);
  }

  void place(std::span<Candidate<State>> candidates, Nodes& level) {
    if constexpr (PairwiseEquivalence<E, State>) {
      place_pairwise(candidates, level);
    } else {
      for (auto& candidate : candidates) {
        if (!candidate.feasible) continue;
        candidate.id = look_up(candidate.state, level);
        if (candidate.id == level.size()) {
          level.push_back({std::move(candidate.state)});
        } else {
          ++merges_;
        }
      }
    }
  }

  /// The number of merges, once the last level is placed.
  std::uint64_t finish() {
    crew_.dismiss();
    return merges_;
  }

private:
  NodeId look_up(const State& state, const Nodes& level) {
    if constexpr (KeyedEquivalence<E, State>) {
      return table_.find_or_add(mix(0, policy_.hash(state)),
                                [&](NodeId id) { return policy_.equal(level[id].state, state); });
    } else {
      return NodeId{level.size()};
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
        level.push_back({std::move(waiting.front()->state)});
        waiting.front()->id = node;
        waiting.erase(waiting.begin());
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
  std::uint64_t merges_ = 0;
};

}  // namespace dodona::dd::detail
