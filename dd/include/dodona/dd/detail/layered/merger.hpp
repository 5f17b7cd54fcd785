#pragma once

#include <span>
#include <unordered_map>
#include <utility>
#include <vector>

#include <dodona/core/detail/stopwatch.hpp>
#include <dodona/dd/detail/layered/batches.hpp>
#include <dodona/dd/detail/step.hpp>
#include <dodona/dd/detail/store/id_table.hpp>
#include <dodona/dd/detail/threads/monitor.hpp>
#include <dodona/dd/detail/threads/workers.hpp>

namespace dodona::dd::detail {

/// A new child on its way into a level.
template <class State>
struct Candidate {
  State state;
  NodeId id = no_node;
};

/// The paper's Algorithm 2: gives each candidate a node of the level, an old one if the
/// equivalence policy finds one.
template <class State, class E>
class Merger {
public:
  static constexpr bool by_equality = std::same_as<std::remove_const_t<E>, EqualStates>;
  using Nodes = std::vector<Held<State>>;
  using Keys = StateKeys<std::conditional_t<by_equality, State, void>>;

  Merger(E& policy, Threads& threads, Monitor& monitor)
      : policy_(policy), workers_(policy, threads), monitor_(monitor) {}

  void start_level(Remaining remaining, const Nodes& parents) {
    remaining_ = remaining;
    buckets_.clear();
    if constexpr (!PairwiseEquivalence<E, State> && KeyedEquivalence<E, State>)
      table_.reset(parents.size() + parents.size() / 2);
    keys_.learn(parents);
  }

  void place(std::span<Candidate<State>> candidates, Nodes& level) {
    const dodona::detail::Stopwatch watch;
    const std::size_t before = level.size();
    if constexpr (PairwiseEquivalence<E, State>) {
      place_pairwise(candidates, level);
    } else if constexpr (by_equality) {
      place_keyed(keys_, candidates, level);
    } else if constexpr (KeyedEquivalence<E, State>) {
      Clockwork::batch(policy_, remaining_.level, [&] {
        place_keyed(policy_, candidates, level);
        return 0U;
      });
    } else {
      for (auto& candidate : candidates) append(candidate, level);
    }
    if (!PairwiseEquivalence<E, State>) monitor_.add_nodes(level.size() - before);
    seconds_ += watch.seconds();
  }

  [[nodiscard]] const Keys& keys() const { return keys_; }
  [[nodiscard]] double seconds() const { return seconds_; }

  /// The number of merges, once the last level is placed.
  std::uint64_t finish() {
    workers_.join();
    return merges_;
  }

private:
  /// A candidate, and the nodes that it may turn out to be.
  struct Waiting {
    Candidate<State>* candidate = nullptr;
    std::size_t hash = 0;
    std::vector<NodeId>* bucket = nullptr;
  };

  static void append(Candidate<State>& candidate, Nodes& level) {
    candidate.id = NodeId{level.size()};
    level.push_back({std::move(candidate.state)});
  }

  template <class AnyKeys>
  void place_keyed(AnyKeys& keys, std::span<Candidate<State>> candidates, Nodes& level) {
    hashes_.clear();
    for (const auto& candidate : candidates)
      table_.prefetch(hashes_.emplace_back(mix(0, keys.hash(candidate.state))));
    for (auto hash = hashes_.begin(); Candidate<State> & candidate : candidates) {
      candidate.id = table_.find_or_add(
          *hash++, [&](NodeId id) { return keys.equal(level[id].state, candidate.state); });
      if (candidate.id == level.size()) {
        append(candidate, level);
      } else {
        ++merges_;
      }
    }
  }

  /// Calls `job(policy, one)` for each, on all threads. It returns how many pairs it has compared.
  template <class Job>
  void ask(std::span<Waiting> all, const Job& job) {
    constexpr std::size_t parts_a_thread = 16;
    const std::size_t parts =
        std::min(all.size(), workers_.size() == 1 ? 1 : parts_a_thread * workers_.size());
    workers_.for_each(parts, [&](E& policy, std::size_t part) {
      Clockwork::batch(policy, remaining_.level, [&] {
        std::uint64_t compared = 0;
        for (std::size_t i = part; i < all.size() && !monitor_.must_stop(); i += parts)
          compared += job(policy, all[i]);
        return compared;
      });
    });
  }

  /// In each turn every waiting candidate meets the next node of its bucket, or becomes that node.
  /// Those pairs are independent, and a candidate meets one node of each class: its verdicts on the
  /// other members are implied.
  void place_pairwise(std::span<Candidate<State>> candidates, Nodes& level) {
    std::vector<Waiting> waiting;
    for (auto& candidate : candidates) waiting.push_back({&candidate});
    if constexpr (Buckets<E, State>) {
      ask(waiting, [&](E& policy, Waiting& one) {
        one.hash = bucket_of(policy, one.candidate->state, remaining_);
        return 0U;
      });
    }
    for (Waiting& one : waiting) one.bucket = &buckets_[one.hash];
    for (std::size_t turn = 0; !waiting.empty() && !monitor_.must_stop(); ++turn) {
      std::erase_if(waiting, [&](const Waiting& one) {
        const bool merged = one.candidate->id != no_node;
        merges_ += merged ? 1 : 0;
        if (merged || turn < one.bucket->size()) return merged;
        one.bucket->emplace_back(level.size());
        append(*one.candidate, level);
        monitor_.add_nodes(1);  // One block can take minutes here.
        return true;
      });
      ask(waiting, [&](E& policy, const Waiting& one) {
        const NodeId node = (*one.bucket)[turn];
        if (Clockwork::compare(policy, level[node].state, one.candidate->state, remaining_))
          one.candidate->id = node;
        return 1U;
      });
    }
  }

  E& policy_;
  Workers<E> workers_;
  Monitor& monitor_;
  Remaining remaining_;
  IdTable table_;
  Keys keys_;
  std::unordered_map<std::size_t, std::vector<NodeId>> buckets_;
  std::vector<std::uint64_t> hashes_;
  std::uint64_t merges_ = 0;
  double seconds_ = 0;
};

}  // namespace dodona::dd::detail
