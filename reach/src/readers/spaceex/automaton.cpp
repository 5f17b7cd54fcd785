#include "automaton.hpp"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include <dodona/reach/limits.hpp>
#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>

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

Expression network_variable(std::size_t index) {
  return Expression::of({Symbol::Kind::state, index});
}

class Composer {
public:
  explicit Composer(const Network& network) : network_(network) {}

  Automaton run(const Snippet& initially) {
    mode_at(read_initial(initially));
    for (ModeId mode; mode < result_.modes.size(); ++mode) add_edges(mode);
    return std::move(result_);
  }

private:
  /// Keeps the constraints, notes the pinned constants, and returns the initial locations.
  std::vector<std::size_t> read_initial(const Snippet& initially) {
    std::vector<std::pair<std::size_t, std::size_t>> tests;
    const Vocabulary names = global_vocabulary(
        network_, network_variable, [&](std::size_t instance, std::size_t location) {
          tests.emplace_back(instance, location);
          return Predicate::in_mode(ModeId{tests.size() - 1});
        });
    std::map<std::size_t, std::size_t> chosen;
    for (Predicate& part : parse_predicate(initially.text, names, initially.origin).conjuncts()) {
      if (part.kind != Predicate::Kind::in_mode) {
        result_.initial.push_back(std::move(part));
      } else if (chosen.insert(tests[part.mode]).first->second != tests[part.mode].second) {
        throw InputError(initially.origin, "initially puts one component in two locations");
      }
    }
    pin_constants();
    std::vector<std::size_t> locations;
    for (const Instance& instance : network_.instances) {
      const auto named = chosen.find(locations.size());
      locations.push_back(named != chosen.end() ? named->second
                                                : only_start(instance, initially.origin));
    }
    return locations;
  }

  static bool halts(const Location& location) { return text::trim(location.flow.text) == "false"; }

  /// Where an instance that `initially` does not place begins: the one location in which time
  /// passes.
  std::size_t only_start(const Instance& instance, const Origin& origin) {
    const auto& all = instance.locations;
    if (all.size() == 1) return 0;
    const auto first = std::ranges::find_if_not(all, halts);
    if (std::ssize(all) - std::ranges::count_if(all, halts) != 1) {
      throw InputError(origin,
                       fmt::format("initially must name one location of {0}, as in loc({0})=={1}",
                                   instance.name, all[0].name));
    }
    result_.warnings.push_back(origin.locate(fmt::format(
        "initially names no location of {}; it begins in {}, the only one in which time passes",
        instance.name, first->name)));
    return static_cast<std::size_t>(first - all.begin());
  }

  void pin_constants() {
    std::map<std::size_t, std::pair<std::optional<double>, std::optional<double>>> bounds;
    for (const Predicate& part : result_.initial) {
      if (!part.is_constraint() || part.expression.terms.size() != 1) continue;
      const auto [symbol, factor] = *part.expression.terms.begin();
      if (!network_.variables[symbol.index].constant) continue;
      auto& [low, high] = bounds[symbol.index];
      const bool equality = part.kind == Predicate::Kind::equals_zero;
      if (equality || factor < 0) low = -part.expression.constant / factor;
      if (equality || factor > 0) high = -part.expression.constant / factor;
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

  void add_equations(const Snippet& source, const Scope& scope, bool flow, Equations& into) {
    if (text::trim(source.text).empty() || text::trim(source.text) == "true") return;
    for (const auto& [target, primed, value] :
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
      if (into.emplace(*variable, value).first->second != value)
        fail("is given two different equations");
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
      mode.terminal = mode.terminal || halts(location);
      if (!halts(location)) add_equations(location.flow, *instance.scope, true, mode.flow);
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
    if (result_.modes[from].terminal) {
      throw InputError(result_.modes[from].origin,
                       "a transition out of a location whose flow is false is not supported");
    }
    std::vector<std::size_t> locations = result_.modes[from].locations;
    ProductEdge product{from, {}};
    for (const auto& [instance, edge] : choice) {
      require_room(1, *edge);
      const Scope& scope = *network_.instances[instance].scope;
      locations[instance] = edge->target;
      for (Predicate& part : condition(edge->guard, scope).conjuncts())
        product.guard.parts.push_back(std::move(part));
      add_equations(edge->assignment, scope, false, product.reset);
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
