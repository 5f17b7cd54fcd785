#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include <dodona/pb/program.hpp>

namespace dodona::pb::detail {

/// A row with each variable once, and with limits that its sum can reach. If it has only one limit,
/// that is the lower.
struct Normal {
  std::vector<Term> terms;
  Integer least;  ///< Of the sum.
  Integer most;
  Integer low;
  Integer high;

  [[nodiscard]] bool one_sided() const { return high == most; }
};

/// Leaves out the rows that always hold. Nothing if one never does.
std::optional<std::vector<Normal>> normalize(const Program& program);
/// Above every sum of a row.
Integer ceiling_of(const std::vector<Normal>& rows);
/// Whether sums up to that size can be added and compared in 64 bits.
inline bool is_small(const Integer& size) {
  return size <= std::int64_t{1} << 62;
}

/// Where a row's sum lies in a state, between its first level and its last. Rows whose levels do
/// not overlap share a place.
struct Place {
  std::size_t slot = 0;
  dd::Level first;
  dd::Level last;
};
struct Layout {
  std::vector<Place> places;
  std::size_t one_sided_slots = 0;  ///< These come first.
  std::size_t slots = 0;
};
Layout lay_out(const std::vector<Normal>& rows, const dd::Order& order);

template <class Number>
struct Plan {
  /// What deciding one variable does to one row, and where the sum must then lie.
  struct Touch {
    std::size_t slot;
    bool first;
    Number coefficient;
    Number feasible_from;
    Number feasible_to;
    Number safe_from;
    Number safe_to;
  };

  Plan(const std::vector<Normal>& rows, const dd::Order& order)
      : layout(lay_out(rows, order)), met(ceiling_of(rows)), by_level(order.size()) {
    for (std::size_t r = 0; r < rows.size(); ++r) {
      std::vector<Term> terms = rows[r].terms;
      std::ranges::sort(terms, {}, [&](const Term& term) { return order.level_of(term.variable); });
      Integer least = rows[r].least;
      Integer most = rows[r].most;
      for (const auto& [coefficient, variable] : terms) {
        (coefficient < 0 ? least : most) -= coefficient;
        const dd::Level level = order.level_of(variable);
        by_level[level].push_back({layout.places[r].slot, level == layout.places[r].first,
                                   Number(coefficient), Number(rows[r].low - most),
                                   Number(rows[r].high - least), Number(rows[r].low - least),
                                   Number(rows[r].high - most)});
      }
    }
  }

  Layout layout;
  /// Stands for every sum with which a row can no longer fail, so that those all merge.
  Number met;
  std::vector<std::vector<Touch>> by_level;
};

/// A state is the sum so far of each row that is half decided.
template <class Sums>
struct PartialSums {
  using State = Sums;
  using Number = typename Sums::value_type;

  const Plan<Number>& plan;
  Sums zeros;

  [[nodiscard]] std::size_t variable_count() const { return plan.by_level.size(); }
  [[nodiscard]] State root() const { return zeros; }

  void assign(State& sums, dd::Decision decision) const {
    for (const auto& touch : plan.by_level[decision.level]) {
      Number& sum = sums[touch.slot];
      if (touch.first) sum = 0;
      if (sum == plan.met) continue;
      if (decision.value) sum += touch.coefficient;
      if (touch.safe_from <= sum && sum <= touch.safe_to) sum = plan.met;
    }
  }

  [[nodiscard]] bool feasible(const State& sums, dd::Decision decision) const {
    return std::ranges::all_of(plan.by_level[decision.level], [&](const auto& touch) {
      const Number& sum = sums[touch.slot];
      return sum == plan.met || (touch.feasible_from <= sum && sum <= touch.feasible_to);
    });
  }

  /// A row with two limits has no better sum of two, and is given up.
  void merge(State& into, const State& other) const {
    for (std::size_t i = 0; i < plan.layout.slots; ++i) {
      if (into[i] != other[i])
        into[i] = i < plan.layout.one_sided_slots ? std::max(into[i], other[i]) : plan.met;
    }
  }

  [[nodiscard]] bool dominates(const State& a, const State& b) const {
    for (std::size_t i = 0; i < plan.layout.slots; ++i) {
      if (i < plan.layout.one_sided_slots ? a[i] < b[i] : a[i] != b[i] && a[i] != plan.met)
        return false;
    }
    return true;
  }
};

}  // namespace dodona::pb::detail
