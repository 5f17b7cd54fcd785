#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include <dodona/dd/layered.hpp>

namespace dodona::dd {

/// Boolean formulas of literals, and, or, with shared parts, to be compiled into diagrams.
/// Compiling recurses over a formula's depth, so join long lists as balanced trees.
class Circuit {
public:
  using Gate = Index<struct GateTag>;

  /// A circuit for selecting among the words of `words`.
  explicit Circuit(Diagram words) : words_(std::move(words)) {
    const Level terminals{words_.variable_count()};
    for (const bool value : {false, true}) add({Kind::constant, terminals, constant(value), {}});
  }

  static constexpr Gate constant(bool value) { return Gate{value ? 1U : 0U}; }
  /// True where `variable` has `value`.
  Gate literal(Variable variable, bool value) {
    return add({Kind::literal, words_.order().level_of(variable), constant(value), {}});
  }
  Gate both(Gate a, Gate b) { return connect(Kind::both, a, b); }
  Gate either(Gate a, Gate b) { return connect(Kind::either, a, b); }

  /// The words that satisfy `formula`. A node pairs a node of `words` with what is left of the
  /// formula, so assignments outside `words`, where a formula may be vast, are never explored.
  Diagram select(Gate formula, const Limits& limits = {}) {
    return build(Selection{this, formula}, words_.order(), limits);
  }

private:
  enum class Kind : std::uint32_t { constant, literal, both, either };

  struct Entry {
    Kind kind;
    Level top;  ///< The first level that it reads.
    Gate a;
    Gate b;
  };

  struct Selection {
    struct State {
      NodeId node;
      Gate rest;
    };

    Circuit* circuit;
    Gate formula;

    [[nodiscard]] std::size_t variable_count() const { return circuit->words_.variable_count(); }
    [[nodiscard]] State root() const { return {circuit->words_.root(), formula}; }
    void assign(State& state, Decision decision) const {
      state.node = circuit->words_.child(decision.level, state.node, decision.value);
    }
    /// Simplifying the formula adds gates, so it is the oracle's work and not that of `assign`.
    bool feasible(State& state, Decision decision) {
      if (state.node != no_node) state.rest = circuit->cofactor(state.rest, decision);
      return accepts(state);
    }
    static bool accepts(const State& state) {
      return state.node != no_node && state.rest != constant(false);
    }
  };

  Gate add(const Entry& entry) {
    const NodeId id = table_.find_or_add(EqualStates::hash(entry), [&](NodeId at) {
      return EqualStates::equal(entries_[at], entry);
    });
    if (id == entries_.size()) {
      entries_.push_back(entry);
      cofactors_.resize(2 * entries_.size(), unknown);
    }
    return Gate{std::size_t{id}};
  }

  Gate connect(Kind kind, Gate a, Gate b) {
    const Gate absorbing = constant(kind == Kind::either);
    if (a > b) std::swap(a, b);
    if (a == absorbing || b == absorbing) return absorbing;
    if (entries_[a].kind == Kind::constant || a == b) return b;
    return add({kind, std::min(entries_[a].top, entries_[b].top), a, b});
  }

  /// Levels are decided from the top down, so only gates whose top is this level change.
  Gate cofactor(Gate gate, Decision decision) {
    const Entry entry = entries_[gate];
    if (entry.top != decision.level) return gate;
    if (entry.kind == Kind::literal) return constant(entry.a == constant(decision.value));
    const std::size_t slot = 2 * gate + (decision.value ? 1 : 0);
    if (cofactors_[slot] == unknown) {
      const Gate a = cofactor(entry.a, decision);
      const Gate rest = connect(entry.kind, a, cofactor(entry.b, decision));
      cofactors_[slot] = rest;
    }
    return cofactors_[slot];
  }

  static constexpr Gate unknown{std::size_t{no_node}};

  Diagram words_;
  std::vector<Entry> entries_;
  std::vector<Gate> cofactors_;
  detail::IdTable table_;
};

}  // namespace dodona::dd
