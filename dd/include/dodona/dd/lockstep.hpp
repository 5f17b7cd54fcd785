#pragma once

#include <stop_token>
#include <utility>
#include <vector>

#include <dodona/dd/detail/step.hpp>

namespace dodona::dd {

/// A feasibility oracle that can spare Lockstep the search for a word.
///   shows_word(states, state, remaining) true only if the evidence in `state`, which was found
///                                        feasible, proves an accepted word; false is always safe
template <class F, class S>
concept ShowsWords = requires(F& oracle, const S& states, const typename S::State& state,
                              Remaining remaining) {
  { oracle.shows_word(states, state, remaining) } -> std::convertible_to<bool>;
};

/// An equivalence policy for any problem: walks below both nodes together, with the feasibility
/// oracle alone, until they differ. `states` must outlive it.
template <NodeState S, Feasibility<typename S::State> F>
class Lockstep {
public:
  using State = typename S::State;

  /// Once `stop` fires, every pair counts as different.
  Lockstep(const S& states, F oracle, std::stop_token stop = {})
      : states_(&states), oracle_(std::move(oracle)), stop_(std::move(stop)) {}

  bool isomorphic(const State& a, const State& b, Remaining remaining) {
    // Most pairs differ early, so the stack gets its states only as deep as the walk goes.
    stack_.reserve(remaining.variables.size() + 1);
    if (stack_.empty()) stack_.push_back({{a}, {b}});
    stack_.front().a.state = a;
    stack_.front().b.state = b;
    stack_.front().tried = 0;
    for (std::size_t depth = 0; !stop_.stop_requested();) {
      Frame& frame = stack_[depth];
      const bool leaf = depth == remaining.variables.size();
      if (leaf && accepts(frame.a) != accepts(frame.b)) break;
      if (leaf || frame.tried == 2) {
        if (depth-- == 0) return true;
        continue;
      }
      const Decision decision{Level{remaining.level + depth}, remaining.variables[depth],
                              frame.tried++ == 1};
      if (depth + 1 == stack_.size()) stack_.push_back(frame);
      Frame& child = stack_[depth + 1];
      child.tried = 0;
      advance(frame.a, decision, child.a);
      advance(frame.b, decision, child.b);
      if (!child.a.alive && !child.b.alive) continue;
      ++depth;
      // An oracle may pass a prefix that leads nowhere, so only a whole word tells the two apart.
      if (child.a.alive != child.b.alive &&
          shows_word(child.a.alive ? child.a : child.b,
                     {decision.level.next(), remaining.variables.subspan(depth)}))
        break;
    }
    return false;
  }

  void learn_order(const Order& order) requires LearnsOrder<F> { oracle_.learn_order(order); }

  [[nodiscard]] auto work() const requires requires(const F& oracle) { oracle.work(); }
  { return oracle_.work(); }
  [[nodiscard]] Lockstep fork() const requires Forkable<F> {
    return {*states_, dd::fork(oracle_), stop_};
  }
  void join(const Lockstep& forked) { dd::join(oracle_, forked.oracle_); }

private:
  struct Side {
    State state;
    bool alive = true;
  };
  struct Frame {
    Side a;
    Side b;
    int tried = 0;
  };

  bool accepts(Side& side) { return side.alive && detail::accepts(oracle_, side.state); }
  bool shows_word(const Side& side, Remaining remaining) {
    if constexpr (ShowsWords<F, S>) return oracle_.shows_word(*states_, side.state, remaining);
    return false;
  }
  void advance(const Side& parent, Decision decision, Side& child) {
    child.alive =
        parent.alive && detail::step(*states_, oracle_, parent.state, decision, child.state);
  }

  const S* states_;
  F oracle_;
  std::stop_token stop_;
  std::vector<Frame> stack_;
};

}  // namespace dodona::dd
