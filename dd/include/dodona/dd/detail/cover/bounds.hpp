#pragma once

/// The two bounds of a cover. Both are ready within a moment, however long it has run.

#include <algorithm>
#include <array>
#include <optional>
#include <vector>

#include <dodona/dd/detail/cover/learnt_cubes.hpp>
#include <dodona/dd/detail/cover/subtractor.hpp>

namespace dodona::dd::detail {

/// The union of the first cubes of a list that grows.
class LowerBound {
public:
  explicit LowerBound(const Order& order) : order_(order), forest_(order.size()) {}

  [[nodiscard]] std::size_t cubes() const { return latest_.cubes; }

  void take_in(const Terms& cubes) {
    constexpr std::size_t least_collected = 1U << 16U;
    latest_ = extended(latest_, cubes, cubes.size());
    if (forest_.size() < std::max(least_collected, 3 * collected_)) return;
    forest_.keep_only(std::array{&latest_.words, &fitting_.words});
    collected_ = forest_.size();
  }

  /// Its diagram. If that has no more than `most_nodes`, shrink() will not go back beyond here.
  Diagram diagram(std::size_t most_nodes) {
    Diagram words = forest_.diagram(latest_.words, order_);
    if (words.node_count() <= most_nodes) fitting_ = latest_;
    return words;
  }

  /// Goes back to about as many cubes as keep within `most_nodes`, or else to one.
  Diagram shrink(const Terms& cubes, std::size_t most_nodes) {
    constexpr std::size_t near_enough = 16;  // Within this part of the cubes.
    if (fitting_.cubes == 0 && latest_.cubes > 0) fitting_ = extended(fitting_, cubes, 1);
    for (std::size_t too_many = latest_.cubes;
         too_many > fitting_.cubes + 1 + fitting_.cubes / near_enough;) {
      latest_ = extended(fitting_, cubes, (fitting_.cubes + too_many) / 2);
      if (diagram(most_nodes).node_count() > most_nodes) too_many = latest_.cubes;
    }
    latest_ = fitting_;
    return diagram(most_nodes);
  }

private:
  struct Stage {
    std::size_t cubes = 0;
    Forest::Ref words = Forest::nothing;
  };

  Stage extended(Stage stage, const Terms& cubes, std::size_t end) {
    if (end <= stage.cubes) return stage;
    std::vector<Terms::Term> more = cubes.slice(stage.cubes, end);
    return {end, forest_.either(stage.words, unite(forest_, more, 0))};
  }

  const Order& order_;
  Forest forest_;
  Stage latest_;
  Stage fitting_;
  std::size_t collected_ = 0;
};

/// The steps of a forest that each half of the upper bound may take: about a tenth of a second.
inline constexpr std::uint64_t steps_for_a_bound = 6'000'000;
/// The same once memory has run out, since each step can make a node.
inline constexpr std::uint64_t steps_for_a_small_bound = 100'000;

/// All words, less as many of the shortest nogoods as that many steps allow.
inline Diagram avoiding_shortest(const Terms& nogoods, const Order& order, std::uint64_t steps) {
  constexpr std::size_t batch = 8;
  constexpr std::size_t most_nodes = 1U << 15U;
  std::vector<Terms::Term> terms = nogoods.all();
  std::ranges::stable_sort(terms, {}, Terms::length_of);
  Forest forest(order.size());
  forest.limit_steps(steps);
  Subtractor subtractor(forest);
  Forest::Ref left = Forest::everything;
  try {
    for (std::size_t first = 0, made = 0; first < terms.size() && made < most_nodes;
         first += batch) {
      const std::size_t before = forest.size();
      left = subtractor.subtract(
          left, std::span(terms).subspan(first, std::min(batch, terms.size() - first)));
      made = forest.size() - before;
    }
  } catch (const LimitReached&) {
    // Each batch that went through has left a bound.
  }
  return forest.diagram(left, order);
}

/// The words `found`, and those that were left open and that the shortest nogoods allow.
inline Diagram upper_bound_of(const Diagram& found, const Terms& nogoods,
                              std::span<OpenBranch> branches, const std::optional<Diagram>& within,
                              std::uint64_t steps) {
  Diagram allowed = avoiding_shortest(nogoods, found.order(), steps);
  Forest forest(found.variable_count());
  forest.limit_steps(steps);
  try {
    Forest::Ref open =
        within ? forest.without(Forest::everything, forest.from_diagram(*within)) : Forest::nothing;
    for (auto& [words, its_forest] : branches) {
      forest.count_steps(its_forest.size());
      forest.adopt(its_forest, std::array{&words.rest});
      Terms::Term prefix = words.prefix;
      open = forest.either(open, forest.both(unite(forest, {&prefix, 1}, 0), words.rest));
    }
    open = forest.both(open, forest.from_diagram(allowed));
    return forest.diagram(forest.either(open, forest.from_diagram(found)), found.order());
  } catch (const LimitReached&) {
    return allowed;
  }
}

}  // namespace dodona::dd::detail
