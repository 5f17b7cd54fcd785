#pragma once

#include <algorithm>
#include <vector>

#include <dodona/dd/detail/mergers.hpp>

namespace dodona::dd::detail {

/// The states of one level, moved down breadth-first.
template <class S, class F>
class Frontier {
public:
  using State = typename S::State;
  using Edges = std::vector<Node>;

  Frontier(const S& states, Crew<F>& crew, const Order& order, Monitor& monitor)
      : states_(states), crew_(crew), order_(order), monitor_(monitor) {
    current_.push_back({states.root()});
  }

  [[nodiscard]] Level level() const { return level_; }
  [[nodiscard]] std::vector<Held<State>>& held() { return current_; }

  /// Moves one level down, and returns the edges of the level left behind.
  template <class E>
  std::vector<Node> descend(Merger<State, E>& merger) {
    std::vector<Node> edges(current_.size());
    const bool last = level_.next() == order_.size();
    next_.clear();
    merger.start_level({level_.next(), order_.variables(level_.next())}, current_);
    for (std::size_t first = 0; first < edges.size() && !monitor_.must_stop(); first += block) {
      const auto children = expand(first, std::min(block, edges.size() - first), last);

      if (!last) merger.place(children, next_);
      for (std::size_t i = 0; i < children.size(); ++i) {
        edges[first + i / 2][i % 2 == 1] = children[i].id;
      }

      monitor_.add_questions(children.size());
    }
    current_.swap(next_);
    ++level_;
    return edges;
  }

private:
  /// Parents expanded at once: few enough to stay in cache, and enough to share among threads.
  static constexpr std::size_t block = 1024;
  /// Parents in one thread's share. Narrower levels never start a thread.
  static constexpr std::size_t share = 32;

  std::span<Candidate<State>> expand(std::size_t first, std::size_t parents, bool last) {
    while (candidates_.size() < 2 * parents) candidates_.push_back({current_[first].state});
    const Variable variable = order_[level_];
    crew_.for_each((parents + share - 1) / share, [&](F& oracle, std::size_t part) {
      for (std::size_t i = part * share; i < std::min(parents, (part + 1) * share); ++i) {
        const bool stop = monitor_.must_stop();
        const auto make = [&](bool value, Candidate<State>& child) {
          const Decision decision{level_, variable, value};
          child.feasible =
              !stop && step(states_, oracle, current_[first + i].state, decision, child.state);
          child.id =
              last && child.feasible && accepts(oracle, child.state) ? true_terminal : no_node;
        };
        make(false, candidates_[2 * i]);
        make(true, candidates_[2 * i + 1]);
      }
    });
    return std::span(candidates_).first(2 * parents);
  }

  const S& states_;
  Crew<F>& crew_;
  const Order& order_;
  Monitor& monitor_;
  Level level_;
  std::vector<Held<State>> current_;
  std::vector<Held<State>> next_;
  std::vector<Candidate<State>> candidates_;
};

}  // namespace dodona::dd::detail
