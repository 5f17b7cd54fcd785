#pragma once

/// A test of the promises on which branch and bound relies.

#include <optional>
#include <random>
#include <string>
#include <vector>

#include <dodona/dd/maximize.hpp>

namespace dodona::dd {

/// A promise that a problem breaks, with the states that show it.
template <class State>
struct Flaw {
  std::string function;  ///< "bound", "merge" or "dominates".
  Level level;
  std::vector<State> states;  ///< The arguments of the call.

  [[nodiscard]] std::string str() const {
    const std::string cause = function == "bound"   ? "a suffix is better than the bound"
                              : function == "merge" ? "the merged state has lost the best suffix"
                                                    : "the dominated state has the better suffix";
    return function + " is wrong at level " + std::to_string(level) + ": " + cause;
  }
};

namespace detail {

/// The exact diagram of a problem, with the best suffix of every state.
template <class G>
class SearchChecker {
public:
  using P = typename G::Problem;
  using State = typename G::State;
  using Best = std::optional<typename G::Value>;  ///< Nothing if there is no suffix.

  SearchChecker(P& problem, const Order& order, const Limits& limits)
      : problem_(problem),
        order_(order),
        budget_({.stop = limits.stop, .nodes = limits.max_nodes}),
        levels_(order.size()) {}

  std::optional<Flaw<State>> run() {
    best_of(problem_.root(), Level{0});
    // From the top down, so that what merged states lead to is tried in its turn.
    for (Level level{1}; level < order_.size() && !flaw_; ++level) try_pairs(level);
    return flaw_;
  }

private:
  struct Known {
    State state;
    Best best;
  };
  struct Layer {
    IdTable table;
    std::vector<Known> known;
  };

  /// Sums of floating-point gains differ by rounding, with the order of their terms.
  static bool worse(const Best& a, const Best& b) {
    if constexpr (std::floating_point<typename G::Value>) {
      constexpr auto rounding = 1024 * std::numeric_limits<typename G::Value>::epsilon();
      if (a && b) return *a < *b - rounding * (1 + std::abs(*b));
    }
    return b && (!a || *a < *b);
  }

  Best best_of(State state, Level level) {
    if (level == order_.size())
      return detail::accepts(problem_, state) ? Best{typename G::Value{}} : std::nullopt;
    std::vector<Known>& known = levels_[level].known;
    const NodeId id = levels_[level].table.find_or_add(
        mix(0, keys_.hash(state)), [&](NodeId at) { return keys_.equal(known[at].state, state); });
    if (id < known.size()) return known[id].best;
    budget_.add_nodes(1);
    if (budget_.must_stop()) throw LimitReached(budget_.outcome());

    Best best;
    for_each_edge<EdgeOf<P>>(problem_, state, level, order_[level], [&](EdgeOf<P> edge) {
      State child = state;
      if (!step(problem_, problem_, state, edge, child)) return;
      if (const Best rest = best_of(child, level.next()))
        best = std::max(best, Best{G::score(problem_, state, edge) + *rest});
    });
    if constexpr (G::bounded) {
      if (worse(G::bound(problem_, state, {level, order_.variables(level)}), best))
        blame("bound", level, {state});
    }
    known.push_back({state, best});
    return best;
  }

  void try_pairs(Level level) {
    constexpr std::size_t every_pair_up_to = 64;  // Of more states, as many pairs are drawn.
    const std::vector<Known> known = levels_[level].known;
    const std::size_t side = std::min(known.size(), every_pair_up_to);
    for (std::size_t i = 0; i < side * side; ++i) {
      const bool all = side == known.size();
      try_pair(known[all ? i / side : random_() % known.size()],
               known[all ? i % side : random_() % known.size()], level);
    }
    if constexpr (KeyedDominance<P>) {  // States of one key would seldom be drawn together.
      std::unordered_map<std::uint64_t, const Known*> last;
      for (const Known& one : known) {
        if (const Known* other = std::exchange(last[dominance_class(problem_, one.state)], &one)) {
          try_pair(one, *other, level);
          try_pair(*other, one, level);
        }
      }
    }
  }

  void try_pair(const Known& a, const Known& b, Level level) {
    if constexpr (Dominance<P>) {
      if (worse(a.best, b.best) && detail::dominates(problem_, a.state, b.state))
        blame("dominates", level, {a.state, b.state});
    }
    if constexpr (Relaxation<P>) {
      State merged = a.state;
      problem_.merge(merged, b.state);
      if (worse(best_of(merged, level), std::max(a.best, b.best)))
        blame("merge", level, {a.state, b.state});
    }
  }

  void blame(const char* function, Level level, std::vector<State> states) {
    if (!flaw_) flaw_ = Flaw<State>{function, level, std::move(states)};
  }

  P& problem_;
  const Order& order_;
  Budget budget_;
  StateKeys<State> keys_;
  std::vector<Layer> levels_;
  std::mt19937_64 random_;
  std::optional<Flaw<State>> flaw_;
};

}  // namespace detail

/// Compares the problem's `bound`, `merge` and `dominates` with the exact best suffix of each
/// state, and returns the first flaw. It holds every state, so give it a small instance. On a wide
/// level it draws pairs, so finding none is evidence and no proof. Throws LimitReached.
template <class P, Ordering O = DefaultOrder>
requires Objective<P> || Costs<P>
auto check_search(P problem, const O& ordering = {}, const Limits& limits = {}) {
  using G = detail::Goal<P, Objective<P> ? detail::Sense::greatest : detail::Sense::least>;
  static_assert(detail::SearchContracts<G>::met);
  const Order order = make_order(ordering, problem.variable_count());
  detail::teach(problem, order);
  return detail::SearchChecker<G>(problem, order, limits).run();
}

}  // namespace dodona::dd
