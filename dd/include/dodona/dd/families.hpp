#pragma once

/// A diagram as a family of sets: each word stands for its ones. These take up to 10,000 variables,
/// throw InputError beyond, and throw LimitReached.

#include <utility>
#include <vector>

#include <dodona/dd/cubes.hpp>

namespace dodona::dd {
namespace detail {

struct Family {
  Forest::Ref minimal;
  Forest::Ref supersets;
};

/// Rauzy's recurrence: a set with the top variable is minimal if it is so among those with it, and
/// includes none of those without it.
inline Family family_of(const Diagram& diagram, Forest& forest, bool finds_minimal) {
  require_few_levels(diagram.variable_count());
  const auto join = [&](Variable variable, Family without, Family with) -> Family {
    const std::size_t level = diagram.order().level_of(variable);
    forest.count_steps();
    return {
        finds_minimal
            ? forest.make(level, without.minimal, forest.without(with.minimal, without.supersets))
            : Forest::nothing,
        forest.make(level, without.supersets, forest.either(without.supersets, with.supersets))};
  };
  return fold(diagram, Family{Forest::nothing, Forest::nothing},
              Family{Forest::everything, Forest::everything}, join);
}

}  // namespace detail

/// The words whose ones include those of no other. Of a fault tree, its minimal cut sets.
inline Diagram minimal(const Diagram& diagram, const Limits& limits = {}) {
  detail::Forest forest(diagram.variable_count(), limits);
  return forest.diagram(detail::family_of(diagram, forest, true).minimal, diagram.order());
}

/// The words whose ones include those of some word of `diagram`.
inline Diagram supersets(const Diagram& diagram, const Limits& limits = {}) {
  detail::Forest forest(diagram.variable_count(), limits);
  return forest.diagram(detail::family_of(diagram, forest, false).supersets, diagram.order());
}

/// The words that are in `least` or more of `diagrams`.
inline Diagram at_least(const Order& order, std::size_t least, const std::vector<Diagram>& diagrams,
                        const Limits& limits = {}) {
  using detail::Forest;
  detail::require_few_levels(order.size());
  if (least > diagrams.size()) return Diagram::none(order);
  Forest forest(order.size(), limits);
  std::vector<Forest::Ref> members;
  members.reserve(diagrams.size());
  for (const Diagram& one : diagrams)
    members.push_back(forest.from_diagram(reorder(one, order, limits)));
  std::ranges::stable_sort(members, std::greater{},
                           [&](Forest::Ref ref) { return forest.level(ref); });
  std::vector<Forest::Ref> reaching(least + 1, Forest::nothing);  // By how many, so far.
  reaching[0] = Forest::everything;
  for (const Forest::Ref member : members) {
    for (std::size_t count = least; count > 0; --count)
      reaching[count] = forest.either(reaching[count], forest.both(member, reaching[count - 1]));
  }
  return forest.diagram(reaching[least], order);
}

}  // namespace dodona::dd
