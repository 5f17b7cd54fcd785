#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "../../syntax/constraints.hpp"
#include "network.hpp"

namespace dodona::reach::detail::spaceex {

/// Until variables have their roles, expressions call network variable i "state i".
using Equations = std::map<std::size_t, Expression>;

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
};

struct ProductEdge {
  ModeId from;
  ModeId to;
  Predicate guard{};
  Equations reset{};
};

/// The parallel composition of a network's instances, from its initial locations on. Mode 0 is the
/// initial one. Constants that `initially` pins to one value have been replaced by it.
struct Automaton {
  std::vector<ProductMode> modes;
  std::vector<ProductEdge> edges;
  std::vector<Predicate> initial;
  std::map<std::size_t, double> constants;
  std::vector<std::string> warnings;
};

Automaton compose(const Network& network, const Snippet& initially);

/// The names that a configuration may use. A local variable or an instance may go by the end of its
/// dotted name if no other does. `meaning` gives a variable's expression.
Vocabulary global_vocabulary(
    const Network& network, std::function<Expression(std::size_t)> meaning,
    std::function<Predicate(std::size_t instance, std::size_t location)> located);

}  // namespace dodona::reach::detail::spaceex
