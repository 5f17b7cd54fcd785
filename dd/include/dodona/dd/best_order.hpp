#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>
#include <optional>
#include <stop_token>
#include <vector>

#include <dodona/dd/reorder.hpp>

namespace dodona::dd {

/// The most variables that best_order takes. Its time and memory double with each.
inline constexpr std::size_t best_order_limit = 22;

/// Throws what best_order would for `count` variables, so that a caller can refuse before it
/// builds.
inline void require_best_order_limit(std::size_t count) {
  if (count > best_order_limit) {
    throw InputError("the best order is searched for at most " + std::to_string(best_order_limit) +
                     " variables, and there are " + std::to_string(count) + "; use sifting");
  }
}

namespace detail {

/// Friedman and Supowit's recurrence: the nodes of a level depend only on its variable and on the
/// set of those above. Every set comes to the top in turn, in about two swaps a set.
class OrderSearch {
public:
  OrderSearch(const Diagram& diagram, std::optional<Rule> rule, const Limits& limits,
              std::stop_token stop)
      : swapper_(diagram, std::nullopt, limits),
        rule_(rule),
        stop_(std::move(stop)),
        count_(diagram.variable_count()),
        fewest_(std::size_t{1} << count_),
        next_(fewest_.size()) {
    visit(Level{0}, count_, 0);
  }

  [[nodiscard]] Order best() const {
    std::vector<std::size_t> variables;
    for (Set above = 0; variables.size() < count_; above |= Set{1} << variables.back())
      variables.push_back(next_[above]);
    return Order(variables);
  }

private:
  using Set = std::uint32_t;
  using Sizes = std::array<std::uint32_t, best_order_limit>;

  /// Settles each set made of `above` and some of the next `free` variables. Every larger set is
  /// among those, or was settled earlier.
  void visit(Level level, std::size_t free, Set above) {
    if (level == count_) return;
    const Sizes sizes = sizes_at(level);
    for (; free > 0 && !stop_.stop_requested(); --free) {
      visit(level.next(), free - 1, above | Set{1} << swapper_.order()[level]);
      swapper_.move(level, Level{level + free - 1});
    }
    fewest_[above] = std::numeric_limits<std::uint32_t>::max();
    for (std::size_t variable = 0; variable < count_; ++variable) {
      const Set larger = above | Set{1} << variable;
      if (larger == above || sizes[variable] + fewest_[larger] >= fewest_[above]) continue;
      fewest_[above] = sizes[variable] + fewest_[larger];
      next_[above] = static_cast<std::uint8_t>(variable);
    }
  }

  /// For each variable, the nodes that `level` would have if it came next. A rule keeps a node for
  /// a variable exactly if it keeps one somewhere below that node.
  Sizes sizes_at(Level level) {
    Sizes sizes{};
    if (!rule_) {
      sizes.fill(static_cast<std::uint32_t>(swapper_.width(level)));
      return sizes;
    }
    kept_.assign(1, 0);
    for (std::size_t at = count_; at-- > level;) {
      below_.swap(kept_);
      kept_.clear();
      const auto of = [&](NodeId id) { return id == no_node ? 0 : below_[id]; };
      for (const Node node : swapper_.layers()[at]) {
        const Set own = kept_by(*rule_, node) ? Set{1} << swapper_.order()[Level{at}] : 0;
        kept_.push_back(own | of(node.low) | of(node.high));
      }
    }
    for (const Set set : kept_) {
      for (std::size_t variable = 0; variable < count_; ++variable)
        sizes[variable] += set >> variable & 1U;
    }
    return sizes;
  }

  Swapper swapper_;
  std::optional<Rule> rule_;
  std::stop_token stop_;
  std::size_t count_;
  std::vector<std::uint32_t> fewest_;  ///< For each set, the nodes below it.
  std::vector<std::uint8_t> next_;
  std::vector<Set> kept_;
  std::vector<Set> below_;
};

inline Diagram in_best_order(const Diagram& diagram, std::optional<Rule> rule, const Limits& limits,
                             const std::stop_token& stop) {
  require_best_order_limit(diagram.variable_count());
  const OrderSearch search(diagram, rule, limits, stop);
  return stop.stop_requested() ? diagram.reduced() : reorder(diagram, search.best(), limits);
}

}  // namespace detail

/// The same words in an order with the fewest nodes. Throws InputError above best_order_limit. If
/// `stop` fires, the order is left as it was.
inline Diagram best_order(const Diagram& diagram, const std::stop_token& stop = {}) {
  return detail::in_best_order(diagram, std::nullopt, {}, stop);
}

/// The same for the size of the CompactDiagram under `rule`: a BDD or a ZDD.
template <std::same_as<Rule> R>
Diagram best_order(const Diagram& diagram, R rule, const std::stop_token& stop = {}) {
  return detail::in_best_order(diagram, rule, {}, stop);
}

/// The same, but it finishes or throws LimitReached.
template <std::same_as<Limits> L>
Diagram best_order(const Diagram& diagram, const L& limits, std::optional<Rule> rule = {}) {
  return detail::in_best_order(diagram, rule, limits, {});
}

}  // namespace dodona::dd
