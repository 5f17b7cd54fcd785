#pragma once

#include <algorithm>
#include <string_view>
#include <utility>
#include <vector>

#include <dodona/dd/algebra.hpp>

namespace dodona::dd {

/// The cofactor: the words that would be in `diagram` if `variable` were `value`. The variable
/// stays, and is free.
inline Diagram restrict(const Diagram& diagram, Variable variable, bool value) {
  Layers layers = diagram.layers();
  for (Node& node : layers[diagram.order().level_of(variable)]) node[!value] = node[value];
  return {diagram.order(), std::move(layers), diagram.root()};
}

/// The words that fit a pattern such as "1?0??", which has one character for each variable.
inline Diagram matching(const Diagram& diagram, std::string_view pattern) {
  if (pattern.size() != diagram.variable_count() ||
      pattern.find_first_not_of("01?") != std::string_view::npos) {
    throw InputError("the pattern '" + std::string(pattern) + "' needs one of 0, 1 and ? for each" +
                     " of the " + std::to_string(diagram.variable_count()) + " variables");
  }
  Layers layers = diagram.layers();
  for (Level level; level < layers.size(); ++level) {
    const char wanted = pattern[diagram.order()[level]];
    if (wanted == '?') continue;
    for (Node& node : layers[level]) node[wanted == '0'] = no_node;
  }
  return {diagram.order(), std::move(layers), diagram.root()};
}

namespace detail {

/// The subset construction: a state is every node that the prefix may have reached.
struct Projection {
  using State = std::vector<NodeId>;

  const Diagram& diagram;
  std::vector<bool> hidden;

  [[nodiscard]] std::size_t variable_count() const { return hidden.size(); }
  [[nodiscard]] State root() const { return diagram.empty() ? State{} : State{diagram.root()}; }
  void assign(State& nodes, Decision decision) const {
    const std::size_t parents = nodes.size();
    for (std::size_t i = 0; i < parents; ++i) {
      const Node node = diagram.nodes(decision.level)[nodes[i]];
      nodes[i] = node[decision.value];
      if (hidden[decision.variable]) nodes.push_back(node[!decision.value]);
    }
    std::erase(nodes, no_node);
    std::sort(nodes.begin(), nodes.end());
    nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
  }
  static bool feasible(const State& nodes, Decision /*decision*/) { return accepts(nodes); }
  static bool accepts(const State& nodes) { return !nodes.empty(); }
};

}  // namespace detail

/// Existential quantification: the words that some values of `variables` put in `diagram`. Those
/// variables stay, and are free.
inline Diagram exists(const Diagram& diagram, const std::vector<Variable>& variables,
                      const Limits& limits = {}) {
  detail::Projection projection{diagram, std::vector<bool>(diagram.variable_count())};
  for (const Variable variable : variables) projection.hidden.at(variable) = true;
  return build(std::move(projection), diagram.order(), limits);
}

/// Universal quantification: the words that all values of `variables` put in `diagram`.
inline Diagram forall(const Diagram& diagram, const std::vector<Variable>& variables,
                      const Limits& limits = {}) {
  return ~exists(~diagram, variables, limits);
}

/// The same words with variable i called names[i], which must be a permutation. No node changes:
/// each level takes its new name.
inline Diagram rename(const Diagram& diagram, const std::vector<Variable>& names) {
  const Order renaming = make_order(Order(std::vector<std::size_t>(names.begin(), names.end())),
                                    diagram.variable_count());
  std::vector<std::size_t> order;
  for (const Variable variable : diagram.order().variables())
    order.push_back(renaming[Level{std::size_t{variable}}]);
  return {Order(order), diagram.layers(), diagram.root()};
}

/// The words cut down to `kept`: variable i of the result is kept[i].
inline Diagram project(const Diagram& diagram, const std::vector<Variable>& kept,
                       const Limits& limits = {}) {
  std::vector<std::size_t> renamed(diagram.variable_count(), kept.size());
  for (std::size_t i = 0; i < kept.size(); ++i) renamed.at(kept[i]) = i;
  std::vector<Variable> hidden;
  for (Variable variable; variable < renamed.size(); ++variable) {
    if (renamed[variable] == kept.size()) hidden.push_back(variable);
  }
  const Diagram quantified = exists(diagram, hidden, limits);

  // Both edges of a free variable's node agree, so the edges above can pass straight through it.
  std::vector<std::size_t> order;
  Layers layers;
  for (Level level; level < renamed.size(); ++level) {
    if (const std::size_t name = renamed[diagram.order()[level]]; name != kept.size()) {
      order.push_back(name);
      layers.push_back(quantified.layers()[level]);
    } else if (!layers.empty()) {
      for (Node& node : layers.back()) {
        node = {quantified.child(level, node.low, false),
                quantified.child(level, node.high, false)};
      }
    }
  }
  return {make_order(Order(order), kept.size()), std::move(layers), quantified.root()};
}

}  // namespace dodona::dd
