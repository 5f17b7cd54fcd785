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
    for (const bool value : {false, true})
      gates_.add({Kind::constant, terminals, constant(value), {}});
  }

  static constexpr Gate constant(bool value) { return Gate{value ? 1U : 0U}; }
  /// True where `variable` has `value`.
  Gate literal(Variable variable, bool value) {
    return gates_.add({Kind::literal, words_.order().level_of(variable), constant(value), {}});
  }
  Gate both(Gate a, Gate b) { return gates_.connect(Kind::both, a, b); }
  Gate either(Gate a, Gate b) { return gates_.connect(Kind::either, a, b); }

  /// The words that satisfy `formula`. A node pairs a node of `words` with what is left of the
  /// formula, so assignments outside `words`, where a formula may be vast, are never explored.
  Diagram select(Gate formula, const Limits& limits = {}) {
    const Selection selection{words_, formula};
    return detail::build_whole(selection, gates_, words_.order(), limits);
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

    const Diagram& words;
    Gate formula;

    [[nodiscard]] std::size_t variable_count() const { return words.variable_count(); }
    [[nodiscard]] State root() const { return {words.root(), formula}; }
    void assign(State& state, Decision decision) const {
      state.node = words.child(decision.level, state.node, decision.value);
    }
  };

  /// The gates, and the oracle of a Selection: simplifying a formula adds to them.
  struct Gates {
    bool feasible(Selection::State& state, Decision decision) {
      if (state.node != no_node) state.rest = cofactor(state.rest, decision);
      return accepts(state);
    }
    static bool accepts(const Selection::State& state) {
      return state.node != no_node && state.rest != constant(false);
    }

    Gate add(const Entry& entry) {
      const NodeId id = table.find_or_add(EqualStates::hash(entry), [&](NodeId at) {
        return EqualStates::equal(entries[at], entry);
      });
      if (id == entries.size()) {
        entries.push_back(entry);
        cofactors.resize(2 * entries.size(), unknown);
      }
      return Gate{std::size_t{id}};
    }

    Gate connect(Kind kind, Gate a, Gate b) {
      const Gate absorbing = constant(kind == Kind::either);
      if (a > b) std::swap(a, b);
      if (a == absorbing || b == absorbing) return absorbing;
      if (entries[a].kind == Kind::constant || a == b) return b;
      return add({kind, std::min(entries[a].top, entries[b].top), a, b});
    }

    /// Levels are decided from the top down, so only gates whose top is this level change.
    Gate cofactor(Gate gate, Decision decision) {
      const Entry entry = entries[gate];
      if (entry.top != decision.level) return gate;
      if (entry.kind == Kind::literal) return constant(entry.a == constant(decision.value));
      const std::size_t slot = 2 * gate + (decision.value ? 1 : 0);
      if (cofactors[slot] == unknown) {
        const Gate a = cofactor(entry.a, decision);
        const Gate rest = connect(entry.kind, a, cofactor(entry.b, decision));
        cofactors[slot] = rest;
      }
      return cofactors[slot];
    }

    static constexpr Gate unknown{std::size_t{no_node}};

    std::vector<Entry> entries;
    std::vector<Gate> cofactors;
    detail::IdTable table;
  };

  Diagram words_;
  Gates gates_;
};

}  // namespace dodona::dd
