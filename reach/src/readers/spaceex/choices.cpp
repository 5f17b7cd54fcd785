#include <algorithm>

#include <fmt/format.h>

#include <dodona/text/scan.hpp>

#include "automaton.hpp"

namespace dodona::reach::detail::spaceex {
namespace {

class Chooser {
public:
  Chooser(Network& network, Automaton& automaton) : network_(network), automaton_(automaton) {}

  /// Writes low + (high - low) * choice into `into`. The choice's name ends in `suffix`.
  void resolve(std::size_t variable, const Bounded& bounds, const std::string& suffix,
               Equations& into) {
    const std::string name = network_.variables[variable].name;
    const auto fail = [&](std::string_view cause) {
      return InputError(bounds.origin, fmt::format("{} {}", text::quote(name), cause));
    };
    if (into.contains(variable)) throw fail("is given both an equation and a bound");
    if (!bounds.low || !bounds.high) throw fail("is bounded on one side only; give the other too");
    const Expression width = Expression(*bounds.high).add(-1, *bounds.low);
    if (!width.terms.empty()) throw fail("has bounds whose distance varies, which is not linear");
    if (width.constant < 0) throw fail("has a lower bound above its upper one");
    into[variable] = *bounds.low;
    if (width.constant == 0) return;
    const auto [known, added] = named_.try_emplace(name + suffix, network_.variables.size());
    if (added) network_.variables.push_back({known->first, false, bounds.origin});
    automaton_.choices.insert(known->second);
    into[variable].add(width.constant, network_variable(known->second));
  }

private:
  Network& network_;
  Automaton& automaton_;
  std::map<std::string, std::size_t> named_;
};

bool is_constrained(std::size_t variable, const ProductMode& mode) {
  return std::ranges::any_of(mode.invariant, [&](const Constraint& constraint) {
    return std::ranges::any_of(constraint.predicate.leaves(), [&](const Predicate* leaf) {
      return leaf->expression.terms.contains({Symbol::Kind::state, variable});
    });
  });
}

}  // namespace

void add_choices(Network& network, Automaton& automaton) {
  Chooser chooser(network, automaton);
  for (ProductMode& mode : automaton.modes) {
    for (const auto& [variable, bounds] : mode.flow_bounds)
      chooser.resolve(variable, bounds, "#rate", mode.flow);
  }
  const auto is_input = [&](std::size_t variable) {
    return std::ranges::none_of(
               automaton.modes,
               [&](const ProductMode& mode) { return mode.flow.contains(variable); }) &&
           std::ranges::any_of(automaton.modes, [&](const ProductMode& mode) {
             return is_constrained(variable, mode);
           });
  };
  for (std::size_t i = 0; i < automaton.edges.size(); ++i) {
    ProductEdge& edge = automaton.edges[i];
    // Jumps in one chain read the same step's inputs, so those that can follow another have their
    // own.
    const std::string suffix =
        automaton.modes[edge.from].terminal ? fmt::format("#reset{}", i + 1) : "#reset";
    for (const auto& [variable, bounds] : edge.reset_bounds) {
      // An input is free within its invariant at every instant, and a range only says so again.
      if (!is_input(variable)) chooser.resolve(variable, bounds, suffix, edge.reset);
    }
  }
}

}  // namespace dodona::reach::detail::spaceex
