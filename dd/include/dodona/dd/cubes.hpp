#pragma once

/// Diagrams from cubes, and cubes from diagrams. These take up to 10,000 variables, and throw
/// InputError beyond.

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include <dodona/dd/detail/cover/implications.hpp>
#include <dodona/dd/detail/cover/rule_finder.hpp>
#include <dodona/dd/detail/cover/subtractor.hpp>
#include <dodona/dd/reorder.hpp>

namespace dodona::dd {
namespace detail {

inline void require_few_levels(std::size_t count) {
  if (count > most_cube_variables) {
    throw InputError("cubes may have up to " + std::to_string(most_cube_variables) +
                     " variables, and there are " + std::to_string(count));
  }
}

inline Terms terms_of(const std::vector<Cube>& cubes, const Order& order) {
  require_few_levels(order.size());
  Terms terms(order.size());
  for (const Cube& cube : cubes) {
    if (cube.size() != order.size()) {
      throw InputError("the pattern '" + cube.str() + "' needs one character for each of the " +
                       std::to_string(order.size()) + " variables");
    }
    terms.add(cube, order);
  }
  return terms;
}

}  // namespace detail

/// The words that lie in some of `cubes`.
inline Diagram from_cubes(const Order& order, const std::vector<Cube>& cubes,
                          const Limits& limits = {}) {
  const detail::Terms terms = detail::terms_of(cubes, order);
  std::vector<detail::Terms::Term> all = terms.all();
  detail::Forest forest(order.size(), limits);
  return forest.diagram(detail::unite(forest, all, 0), order);
}

/// The words of `diagram` that lie in none of `nogoods`.
inline Diagram avoiding(const Diagram& diagram, const std::vector<Cube>& nogoods,
                        const Limits& limits = {}) {
  const detail::Terms terms = detail::terms_of(nogoods, diagram.order());
  std::vector<detail::Terms::Term> all = terms.all();
  detail::Forest forest(diagram.variable_count(), limits);
  return forest.diagram(detail::Subtractor(forest).subtract(forest.from_diagram(diagram), all),
                        diagram.order());
}

struct Literal {
  Variable variable;
  bool value = true;
};
/// Holds if one of its literals does.
using Clause = std::vector<Literal>;

namespace detail {

inline Diagram satisfying(Forest& forest, const Order& order, const std::vector<Clause>& clauses) {
  require_few_levels(order.size());
  Terms nogoods(order.size());
  for (const Clause& clause : clauses) {
    Cube broken(order.size());
    bool always_holds = false;
    for (const auto [variable, value] : clause) {
      if (variable >= order.size())
        throw InputError("a clause reads a variable that the order lacks");
      always_holds = always_holds || !broken.allows(variable, !value);
      broken.fix(variable, !value);
    }
    if (!always_holds) nogoods.add(broken, order);
  }
  std::vector<Terms::Term> all = nogoods.all();
  return forest.diagram(Subtractor(forest).subtract(Forest::everything, all), order);
}

}  // namespace detail

/// The words that satisfy every clause.
inline Diagram satisfying(const Order& order, const std::vector<Clause>& clauses,
                          const Limits& limits = {}) {
  detail::Forest forest(order.size(), limits);
  return detail::satisfying(forest, order, clauses);
}

/// The words that are in all of `diagrams`.
inline Diagram conjoin(const Order& order, const std::vector<Diagram>& diagrams,
                       const Limits& limits = {}) {
  detail::require_few_levels(order.size());
  detail::Forest forest(order.size(), limits);
  std::vector<detail::Forest::Ref> excluded;
  excluded.reserve(diagrams.size());
  for (const Diagram& one : diagrams)
    excluded.push_back(forest.without(detail::Forest::everything,
                                      forest.from_diagram(reorder(one, order, limits))));
  // From the bottom up, each one meets only the top of what is there.
  std::ranges::stable_sort(excluded, std::greater{}, [&](auto ref) { return forest.level(ref); });
  detail::Forest::Ref all = detail::Forest::everything;
  for (const detail::Forest::Ref ref : excluded) all = forest.without(all, ref);
  return forest.diagram(all, order);
}

/// Cubes that no word matches and that together exclude all else, the shortest first. No bit can be
/// dropped from one, and none follows from the others. Nothing if more than `most` turn up, or if
/// `stop` fires.
inline std::optional<std::vector<Cube>> rules(const Diagram& diagram, std::size_t most = 1'000'000,
                                              const std::stop_token& stop = {}) {
  detail::require_few_levels(diagram.variable_count());
  if (diagram.empty()) return std::vector{Cube(diagram.variable_count())};
  try {
    std::vector<Cube> found;
    detail::RuleFinder finder(diagram, stop);
    for (Level level; level < diagram.variable_count(); ++level) {
      for (const bool value : {false, true}) finder.find(level, value, found, most);
      if (found.size() > most) return std::nullopt;
    }
    std::sort(found.begin(), found.end());
    std::ranges::stable_sort(found, {}, &Cube::fixed_count);
    detail::Implications implications(found, diagram.order(), stop);
    std::vector<Cube> needed;
    for (std::size_t i = found.size(); i-- > 0;) {
      if (!implications.drop(i)) needed.push_back(std::move(found[i]));
    }
    std::ranges::reverse(needed);
    return needed;
  } catch (const LimitReached&) {
    return std::nullopt;
  }
}

}  // namespace dodona::dd
