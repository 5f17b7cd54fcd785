#include "initial_locations.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include <dodona/reach/limits.hpp>

namespace dodona::reach::detail::spaceex {
namespace {

/// With its constant operands worked out.
Predicate folded(const Predicate& predicate) {
  using Kind = Predicate::Kind;
  if (predicate.parts.empty()) return predicate;
  const Predicate deciding = Predicate::constant(predicate.kind == Kind::any);
  Predicate result{predicate.kind};
  for (const Predicate& part : predicate.parts) {
    Predicate one = folded(part);
    const bool constant = one.is_true() || one == Predicate::constant(false);
    if (constant && predicate.kind == Kind::negation) return Predicate::constant(!one.is_true());
    if (one == deciding) return one;
    if (!constant) result.parts.push_back(std::move(one));
  }
  return result.parts.size() == 1 && result.kind != Kind::negation ? result.parts[0] : result;
}

class LocationChooser {
public:
  LocationChooser(const Network& network, const Snippet& initially)
      : network_(network), initially_(initially) {}

  InitialLocations run(std::vector<std::string>& warnings) {
    const Vocabulary names = global_vocabulary(
        network_, network_variable, [&](std::size_t instance, std::size_t location) {
          tests_.emplace_back(instance, location);
          return Predicate::in_mode(ModeId{tests_.size() - 1});
        });
    const Predicate whole = parse_predicate(initially_.text, names, initially_.origin);
    InitialLocations result{{{{}, whole}}, whole.conjuncts()};
    for (std::size_t i = 0; i < network_.instances.size(); ++i)
      result.choices = placed(result.choices, i, candidates(i, warnings));
    if (result.choices.empty())
      throw InputError(initially_.origin, "initially puts one component in two locations");
    return result;
  }

private:
  std::vector<std::size_t> candidates(std::size_t i, std::vector<std::string>& warnings) const {
    const Instance& instance = network_.instances[i];
    const bool named =
        std::ranges::any_of(tests_, [&](const auto& test) { return test.first == i; });
    const bool any_runs = !std::ranges::all_of(instance.locations, &Location::halts);
    std::vector<std::size_t> found;
    std::vector<std::string> names;
    for (std::size_t at = 0; at < instance.locations.size(); ++at) {
      const bool ends = instance.locations[at].halts() &&
                        std::ranges::count(instance.edges, at, &Edge::source) == 0;
      if (!named && ends && any_runs) continue;
      found.push_back(at);
      names.push_back(instance.locations[at].name);
    }
    if (!named && instance.locations.size() > 1) {
      warnings.push_back(initially_.origin.locate(
          fmt::format("initially names no location of {}; it begins in {}", instance.name,
                      names.size() == 1 ? names[0] + ", the only one in which time passes"
                                        : "any whose invariant allows it")));
    }
    return found;
  }

  [[nodiscard]] std::vector<InitialLocations::Choice> placed(
      const std::vector<InitialLocations::Choice>& choices, std::size_t instance,
      const std::vector<std::size_t>& locations) const {
    std::vector<InitialLocations::Choice> longer;
    for (const InitialLocations::Choice& choice : choices) {
      for (const std::size_t location : locations) {
        Predicate rest = folded(choice.constraint.map([&](const Predicate& leaf) {
          const bool its_test =
              leaf.kind == Predicate::Kind::in_mode && tests_[leaf.mode].first == instance;
          return its_test ? Predicate::constant(tests_[leaf.mode].second == location) : leaf;
        }));
        if (rest == Predicate::constant(false)) continue;
        longer.push_back({choice.locations, std::move(rest)});
        longer.back().locations.push_back(location);
      }
      if (longer.size() > limit::modes) {
        throw InputError(
            initially_.origin,
            fmt::format(
                "initially allows more modes than the limit of {}; name each component's location",
                limit::modes));
      }
    }
    return longer;
  }

  const Network& network_;
  const Snippet& initially_;
  std::vector<std::pair<std::size_t, std::size_t>> tests_;  ///< Of an instance, for a location.
};

}  // namespace

InitialLocations read_initially(const Network& network, const Snippet& initially,
                                std::vector<std::string>& warnings) {
  return LocationChooser(network, initially).run(warnings);
}

}  // namespace dodona::reach::detail::spaceex
