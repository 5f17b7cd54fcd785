#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include <dodona/reach/model.hpp>

#include "../../syntax/constraints.hpp"
#include "network.hpp"

namespace dodona::reach::detail::spaceex {

/// Until variables have their roles, expressions call network variable i "state i".
using Equations = std::map<std::size_t, Expression>;

inline Expression network_variable(std::size_t index) {
  return Expression::of({Symbol::Kind::state, index});
}

/// A flow or a reset that is given by bounds.
struct Bounded {
  std::optional<Expression> low{};
  std::optional<Expression> high{};
  Origin origin{};
};
using Bounds = std::map<std::size_t, Bounded>;

struct Constraint {
  Predicate predicate;
  Origin origin;
};

/// One location of each instance.
struct ProductMode {
  std::vector<std::size_t> locations;
  std::string name;
  std::vector<Constraint> invariant{};
  Equations flow{};
  bool terminal = false;
  Origin origin{};
  Bounds flow_bounds{};
};

struct ProductEdge {
  ModeId from;
  ModeId to;
  Predicate guard{};
  Equations reset{};
  Bounds reset_bounds{};
  bool urgent = false;  ///< If any of its edges is.
};

/// The parallel composition of a network's instances, from its initial locations on.
/// Constants that `initially` pins to one value have been replaced by it.
struct Automaton {
  std::vector<ProductMode> modes;
  std::vector<ProductEdge> edges;
  std::vector<Start> starts;  ///< What `initially` says in each mode that it allows.
  /// The variables, from 0 to 1, that pick a value within bounds.
  std::set<std::size_t> choices;
  std::map<std::size_t, double> constants;
  std::vector<std::string> warnings;
};

Automaton compose(const Network& network, const Snippet& initially);

/// Turns bounds into equations, by adding variables that choose between them.
void add_choices(Network& network, Automaton& automaton);

/// The names that a configuration may use. A local variable or an instance may go by the end of its
/// dotted name if no other does. `meaning` gives a variable's expression.
Vocabulary global_vocabulary(
    const Network& network, std::function<Expression(std::size_t)> meaning,
    std::function<Predicate(std::size_t instance, std::size_t location)> located);

}  // namespace dodona::reach::detail::spaceex
