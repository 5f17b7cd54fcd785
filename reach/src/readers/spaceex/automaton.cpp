#include "automaton.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include <dodona/reach/limits.hpp>
#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>

#include "../../numbers/folding.hpp"
#include "initial_locations.hpp"

namespace dodona::reach::detail::spaceex {
namespace {

template <class Named>
std::vector<std::string> names_of(const std::vector<Named>& items) {
  std::vector<std::string> names;
  names.reserve(items.size());
  for (const Named& item : items) names.push_back(item.name);
  return names;
}

std::optional<std::size_t> find_dotted(const std::vector<std::string>& names,
                                       const std::string& name) {
  const auto ends = [&](const std::string& full) { return full.ends_with("." + name); };
  auto found = std::ranges::find(names, name);
  if (found == names.end() && std::ranges::count_if(names, ends) == 1)
    found = std::ranges::find_if(names, ends);
  if (found == names.end()) return std::nullopt;
  return static_cast<std::size_t>(found - names.begin());
}

class Composer {
public:
  explicit Composer(const Network& network) : network_(network) {}

  Automaton run(const Snippet& initially) {
    const InitialLocations initial = read_initially(network_, initially, result_.warnings);
    pin_constants(initial.common);
    for (const auto& [locations, constraint] : initial.choices)
      result_.starts.push_back({mode_at(locations), constraint});
    for (ModeId mode; mode < result_.modes.size(); ++mode) add_edges(mode);
    return std::move(result_);
  }

private:
  void pin_constants(const std::vector<Predicate>& constraints) {
    std::map<std::size_t, std::pair<std::optional<double>, std::optional<double>>> bounds;
    for (const Predicate& part : constraints) {
      if (!part.is_constraint() || part.expression.terms.size() != 1) continue;
      const auto [symbol, factor] = *part.expression.terms.begin();
      if (!network_.variables[symbol.index].constant) continue;
      auto& [low, high] = bounds[symbol.index];
      const bool equality = part.kind == Predicate::Kind::equals_zero;
      if (equality || factor < 0) low = quotient(-part.expression.constant, factor);
      if (equality || factor > 0) high = quotient(-part.expression.constant, factor);
      if (low == high) result_.constants.emplace(symbol.index, *low);
    }
  }

  Expression meaning(const Binding& binding) {
    if (binding.variable) {
      const auto pinned = result_.constants.find(*binding.variable);
      return pinned != result_.constants.end() ? Expression{{}, pinned->second}
                                               : network_variable(*binding.variable);
    }
    if (!formulas_.contains(&binding)) {
      formulas_[&binding] = parse_expression(binding.formula.text, vocabulary(*binding.scope),
                                             binding.formula.origin);
    }
    return formulas_[&binding];
  }

  Vocabulary vocabulary(const Scope& scope) {
    return {[this, &scope](const std::string& name) {
              const auto found = scope.reals.find(name);
              return found == scope.reals.end() ? std::nullopt
                                                : std::optional(meaning(found->second));
            },
            [&scope] {
              std::vector<std::string> names;
              for (const auto& entry : scope.reals) names.push_back(entry.first);
              return names;
            }};
  }

  Predicate condition(const Snippet& source, const Scope& scope) {
    if (text::trim(source.text).empty()) return {};
    return parse_predicate(source.text, vocabulary(scope), source.origin);
  }

  void add_equations(const Snippet& source, const Scope& scope, bool flow, Equations& into,
                     Bounds& bounds) {
    if (text::trim(source.text).empty() || text::trim(source.text) == "true") return;
    for (const auto& [target, primed, value, relation] :
         parse_equations(source.text, vocabulary(scope), source.origin)) {
      const auto found = scope.reals.find(target);
      const auto fail = [&, name = text::quote(target)](std::string_view cause) {
        throw InputError(source.origin, fmt::format("{} {}", name, cause));
      };
      if (found == scope.reals.end()) fail("is not a parameter of this component");
      if (flow && !primed)
        fail("needs a prime: a flow gives derivatives, and outputs belong in the invariant");
      const auto variable = found->second.variable;
      if (!variable || network_.variables[*variable].constant) {
        if (flow && value == Expression{}) continue;
        fail("is a constant, and cannot change");
      }
      if (relation == Equation::Relation::equals) {
        if (into.emplace(*variable, value).first->second != value)
          fail("is given two different equations");
        continue;
      }
      Bounded& both = bounds.try_emplace(*variable, Bounded{.origin = source.origin}).first->second;
      std::optional<Expression>& side =
          relation == Equation::Relation::at_least ? both.low : both.high;
      if (std::exchange(side, value).value_or(value) != value)
        fail("is given two bounds on one side");
    }
  }

  ModeId mode_at(const std::vector<std::size_t>& locations) {
    const auto [known, added] = ids_.try_emplace(locations, result_.modes.size());
    if (!added) return known->second;
    ProductMode mode{locations, ""};
    for (std::size_t i = 0; i < locations.size(); ++i) {
      const Instance& instance = network_.instances[i];
      const Location& location = instance.locations[locations[i]];
      if (instance.locations.size() > 1)
        mode.name += (mode.name.empty() ? "" : ".") + location.name;
      if (i == 0 || instance.locations.size() > 1) mode.origin = location.flow.origin;
      for (Predicate& part : condition(location.invariant, *instance.scope).conjuncts()) {
        mode.invariant.push_back({std::move(part), location.invariant.origin});
      }
      mode.terminal = mode.terminal || location.halts();
      if (!location.halts())
        add_equations(location.flow, *instance.scope, true, mode.flow, mode.flow_bounds);
    }
    if (mode.name.empty()) mode.name = network_.instances[0].locations[0].name;
    if (result_.modes.size() == limit::modes) {
      throw InputError(mode.origin, fmt::format("the network has more modes than the limit of {}",
                                                limit::modes));
    }
    result_.modes.push_back(std::move(mode));
    return known->second;
  }

  /// For each instance that moves, the edge that it takes.
  using Choice = std::vector<std::pair<std::size_t, const Edge*>>;

  /// Every instance that has a label must take one of its edges with that label at the same time.
  [[nodiscard]] std::vector<Choice> synchronised(const std::vector<std::size_t>& locations,
                                                 const std::string& label) const {
    std::vector<Choice> choices(1);
    for (std::size_t i = 0; i < locations.size(); ++i) {
      const Instance& instance = network_.instances[i];
      if (std::ranges::none_of(instance.scope->labels,
                               [&](const auto& entry) { return entry.second == label; }))
        continue;
      std::vector<Choice> longer;
      for (const Edge& edge : instance.edges) {
        if (edge.source != locations[i] || edge.label != label) continue;
        for (const Choice& choice : choices) longer.emplace_back(choice).emplace_back(i, &edge);
        require_room(longer.size(), edge);
      }
      choices = std::move(longer);
    }
    return choices;
  }

  void require_room(std::size_t more, const Edge& edge) const {
    if (result_.edges.size() + more > limit::transitions) {
      throw InputError(
          edge.guard.origin,
          fmt::format("the network has more transitions than the limit of {}", limit::transitions));
    }
  }

  void add_edges(ModeId from) {
    const std::vector<std::size_t> locations = result_.modes[from].locations;
    std::set<std::string> labels;
    for (std::size_t i = 0; i < locations.size(); ++i) {
      for (const Edge& edge : network_.instances[i].edges) {
        if (edge.source != locations[i]) continue;
        if (edge.label.empty()) {
          add_edge(from, {{i, &edge}});
        } else if (labels.insert(edge.label).second) {
          for (const Choice& choice : synchronised(locations, edge.label)) add_edge(from, choice);
        }
      }
    }
  }

  void add_edge(ModeId from, const Choice& choice) {
    std::vector<std::size_t> locations = result_.modes[from].locations;
    ProductEdge product{from, {}};
    for (const auto& [instance, edge] : choice) {
      require_room(1, *edge);
      const Scope& scope = *network_.instances[instance].scope;
      locations[instance] = edge->target;
      product.urgent = product.urgent || edge->urgent;
      for (Predicate& part : condition(edge->guard, scope).conjuncts())
        product.guard.parts.push_back(std::move(part));
      add_equations(edge->assignment, scope, false, product.reset, product.reset_bounds);
    }
    product.to = mode_at(locations);
    result_.edges.push_back(std::move(product));
  }

  const Network& network_;
  Automaton result_;
  std::map<std::vector<std::size_t>, ModeId> ids_;
  std::map<const Binding*, Expression> formulas_;
};

}  // namespace

Vocabulary global_vocabulary(const Network& network, std::function<Expression(std::size_t)> meaning,
                             std::function<Predicate(std::size_t, std::size_t)> located) {
  Vocabulary vocabulary;
  vocabulary.value = [names = names_of(network.variables),
                      meaning = std::move(meaning)](const std::string& name) {
    const auto found = find_dotted(names, name);
    return found ? std::optional(meaning(*found)) : std::nullopt;
  };
  vocabulary.names = [&network] { return names_of(network.variables); };
  vocabulary.location = [&network, located = std::move(located)](const std::string& component,
                                                                 const std::string& name) {
    const auto instances = names_of(network.instances);
    const auto has_it = [&](const Instance& one) {
      return std::ranges::count(names_of(one.locations), name) > 0;
    };
    auto instance = find_dotted(instances, component);
    if (component.empty() &&
        (instances.size() == 1 || std::ranges::count_if(network.instances, has_it) == 1)) {
      instance = static_cast<std::size_t>(std::ranges::find_if(network.instances, has_it) -
                                          network.instances.begin()) %
                 instances.size();
    }
    if (!instance)
      throw InputError("loc() needs the name of a component" + text::suggest(component, instances));
    const auto locations = names_of(network.instances[*instance].locations);
    const auto found = std::ranges::find(locations, name);
    if (found == locations.end())
      throw InputError("unknown location " + text::quote(name) + text::suggest(name, locations));
    return located(*instance, static_cast<std::size_t>(found - locations.begin()));
  };
  return vocabulary;
}

Automaton compose(const Network& network, const Snippet& initially) {
  return Composer(network).run(initially);
}

}  // namespace dodona::reach::detail::spaceex
