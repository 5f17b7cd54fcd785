#include <array>
#include <numeric>

#include <dodona/dd/maximize.hpp>

#include "partial_sums.hpp"

namespace dodona::pb {
namespace {

using detail::Normal;

/// Any row is a knapsack: start with each variable as the row likes it, and spend the slack on
/// turning those over that gain by it.
struct Turn {
  dd::Variable variable;
  Integer weight;
  Integer profit;
};

/// The most profit for their weight first.
std::vector<Turn> turns_of(const Normal& row, const std::vector<Integer>& gains) {
  std::vector<Turn> turns;
  for (const auto& [coefficient, variable] : row.terms) {
    const Integer profit = coefficient < 0 ? gains[variable] : -gains[variable];
    if (profit > 0) turns.push_back({variable, abs(coefficient), profit});
  }
  std::ranges::stable_sort(turns, [](const Turn& a, const Turn& b) {
    return a.profit * b.weight > b.profit * a.weight;
  });
  return turns;
}

/// About what a row takes from the gain that there would be without it.
Integer loss_by(const Normal& row, const std::vector<Integer>& gains) {
  Integer slack = row.most - row.low;
  Integer loss;
  for (const Turn& turn : turns_of(row, gains)) {
    slack -= turn.weight;
    if (slack < 0) loss += turn.profit;
  }
  return loss;
}

/// Dantzig's bound from one row, whose turns are the first levels.
template <class Number>
struct Knapsack {
  Knapsack(const Normal& row, const std::vector<Turn>& turns, const std::vector<Integer>& gains,
           const dd::Order& order)
      : slack(order.size() + 1, Number(-row.low)), unhindered(order.size() + 1) {
    std::vector<Integer> liked(order.size());
    for (const Term& term : row.terms) liked[term.variable] = std::max(term.coefficient, Integer{});
    for (std::size_t level = order.size(); level-- > 0;) {
      const dd::Variable variable = order[dd::Level{level}];
      slack[level] = slack[level + 1] + Number(liked[variable]);
      unhindered[level] = unhindered[level + 1] + Number(std::max(gains[variable], Integer{}));
    }
    for (const Turn& turn : turns) {
      weights.push_back(weights.back() + Number(turn.weight));
      profits.push_back(profits.back() + Number(turn.profit));
    }
  }

  /// `sum` is the row's so far.
  [[nodiscard]] Number bound(dd::Level level, const Number& sum) const {
    if (level >= weights.size()) return unhindered[level];
    const Number reach = weights[level] + sum + slack[level];
    const auto over = static_cast<std::size_t>(
        std::upper_bound(weights.begin() + static_cast<std::ptrdiff_t>(level.next()), weights.end(),
                         reach) -
        weights.begin());
    if (over == weights.size()) return unhindered[level];
    const Number part = (reach - weights[over - 1]) * (profits[over] - profits[over - 1]) /
                        (weights[over] - weights[over - 1]);
    return unhindered[level] - (profits.back() - profits[over - 1]) + part;
  }

  std::vector<Number> slack;       ///< By level: what the row has to spare, less its sum so far.
  std::vector<Number> unhindered;  ///< By level: what is still to gain without any row.
  std::vector<Number> weights{0};  ///< Running totals over the turns.
  std::vector<Number> profits{0};
};

template <class Sums>
struct Gains : detail::PartialSums<Sums> {
  using Number = typename Sums::value_type;

  const std::vector<Number>& gains;
  const Knapsack<Number>& knapsack;
  std::optional<std::size_t> slot;  ///< Of the knapsack's row, if there is one.

  [[nodiscard]] Number gain(const Sums& /*sums*/, dd::Decision decision) const {
    return decision.value ? gains[decision.variable] : Number{};
  }
  [[nodiscard]] Number bound(const Sums& sums, dd::Remaining remaining) const {
    const dd::Level level = remaining.level;
    return !slot || sums[*slot] == this->plan.met ? knapsack.unhindered[level]
                                                  : knapsack.bound(level, sums[*slot]);
  }
};

/// The rows, with the one that gives the bound first, and the order that suits it.
struct Search {
  Search(std::vector<Normal> all, const std::vector<Integer>& given)
      : rows(std::move(all)), gains(given) {
    std::vector<Integer> losses;
    for (const Normal& row : rows) losses.push_back(loss_by(row, gains));
    if (!rows.empty()) {
      std::iter_swap(rows.begin(),
                     rows.begin() + (std::ranges::max_element(losses) - losses.begin()));
      turns = turns_of(rows[0], gains);
    }
    std::vector<std::size_t> variables;
    std::vector<bool> placed(gains.size());
    for (const Turn& turn : turns) placed[variables.emplace_back(turn.variable)] = true;
    for (std::size_t variable = 0; variable < gains.size(); ++variable) {
      if (!placed[variable]) variables.push_back(variable);
    }
    order = dd::Order(variables);
  }

  template <class Sums>
  [[nodiscard]] dd::Optimum<Integer> run(Sums zeros,
                                         const dd::SearchOptions<Integer>& options) const {
    using Number = typename Sums::value_type;
    const detail::Plan<Number> plan(rows, order);
    const std::vector<Number> own(gains.begin(), gains.end());
    const Knapsack<Number> knapsack(rows.empty() ? Normal{} : rows[0], turns, gains, order);
    Gains<Sums> problem{{plan, std::move(zeros)}, own, knapsack, std::nullopt};
    if (!turns.empty()) problem.slot = plan.layout.places[0].slot;
    const auto search = [&](const auto& narrow) { return dd::maximize(problem, order, narrow); };
    return dd::detail::search_as<Number>(options, search, std::identity{});
  }

  std::vector<Normal> rows;
  const std::vector<Integer>& gains;
  std::vector<Turn> turns;
  dd::Order order;
};

}  // namespace

dd::Optimum<Integer> maximize(const Program& program, const std::vector<Integer>& gains,
                              const dd::SearchOptions<Integer>& options) {
  if (gains.size() != program.variable_count)
    throw InputError("there must be one gain for each variable");
  auto rows = detail::normalize(program);
  if (!rows) return {};
  const Search search(std::move(*rows), gains);
  const std::size_t slots = detail::lay_out(search.rows, search.order).slots;
  Integer all_gains = 1;
  for (const Integer& gain : gains) all_gains += abs(gain);
  if (!detail::is_small(4 * all_gains * detail::ceiling_of(search.rows)))
    return search.run(std::vector<Integer>(slots), options);
  using Few = std::array<std::int64_t, 2>;
  return slots <= Few{}.size() ? search.run(Few{}, options)
                               : search.run(std::vector<std::int64_t>(slots), options);
}

}  // namespace dodona::pb
