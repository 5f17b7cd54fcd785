#include <algorithm>
#include <utility>

#include <dodona/dd/array_state.hpp>
#include <dodona/dd/layered.hpp>
#include <dodona/pb/pb.hpp>

namespace dodona::pb {
namespace {

/// What deciding one variable does to one constraint.
struct Term {
  std::size_t constraint;
  std::int64_t coefficient;
  std::int64_t least_to_come;
  std::int64_t most_to_come;
};

struct Plan {
  std::vector<std::vector<Term>> by_level;
  bool possible = true;  ///< No constraint fails before any variable is decided.
};

Plan plan_for(const std::vector<Constraint>& constraints, const dd::Order& order) {
  constexpr std::int64_t largest = std::int64_t{1} << 61;
  Plan plan{std::vector<std::vector<Term>>(order.size())};
  for (std::size_t c = 0; c < constraints.size(); ++c) {
    const auto& [coefficients, low, high] = constraints[c];
    const Origin origin{"constraint " + std::to_string(c + 1)};
    if (coefficients.size() > order.size())
      throw InputError(origin, "it has more coefficients than there are variables");
    std::int64_t least = 0;
    std::int64_t most = 0;
    for (std::size_t level = order.size(); level-- > 0;) {
      const dd::Variable variable = order[dd::Level{level}];
      const std::int64_t coefficient = variable < coefficients.size() ? coefficients[variable] : 0;
      if (coefficient == 0) continue;
      if (coefficient < -largest - least || coefficient > largest - most) {
        throw InputError(origin, "its coefficients add up to more than 2^61");
      }
      plan.by_level[level].push_back({c, coefficient, least, most});
      (coefficient < 0 ? least : most) += coefficient;
    }
    plan.possible = plan.possible && least <= high && low <= most;
  }
  return plan;
}

/// A state is each constraint's sum so far.
template <class Sums>
struct PartialSums {
  using State = Sums;
  /// Stands for every sum with which the constraint can no longer fail, so that those all merge.
  static constexpr std::int64_t met = std::numeric_limits<std::int64_t>::min();

  const std::vector<Constraint>& constraints;
  const Plan& plan;
  Sums zeros;

  [[nodiscard]] std::size_t variable_count() const { return plan.by_level.size(); }
  [[nodiscard]] State root() const { return zeros; }

  void assign(State& sums, dd::Decision decision) const {
    for (const Term& term : plan.by_level[decision.level]) {
      std::int64_t& sum = sums[term.constraint];
      if (sum == met) continue;
      if (decision.value) sum += term.coefficient;
      const Constraint& constraint = constraints[term.constraint];
      if (constraint.low <= sum + term.least_to_come && sum + term.most_to_come <= constraint.high)
        sum = met;
    }
  }

  [[nodiscard]] bool feasible(const State& sums, dd::Decision decision) const {
    return std::ranges::all_of(plan.by_level[decision.level], [&](const Term& term) {
      const std::int64_t sum = sums[term.constraint];
      const Constraint& constraint = constraints[term.constraint];
      return sum == met || (constraint.low <= sum + term.most_to_come &&
                            sum + term.least_to_come <= constraint.high);
    });
  }
};

}  // namespace

Constraint at_most(std::vector<std::int64_t> coefficients, std::int64_t bound) {
  return {.coefficients = std::move(coefficients), .high = bound};
}

Constraint at_least(std::vector<std::int64_t> coefficients, std::int64_t bound) {
  return {.coefficients = std::move(coefficients), .low = bound};
}

Constraint exactly(std::vector<std::int64_t> coefficients, std::int64_t value) {
  return {std::move(coefficients), value, value};
}

dd::Built solutions(const std::vector<Constraint>& constraints, const dd::Order& order,
                    const dd::BuildOptions& options) {
  const Plan plan = plan_for(constraints, order);
  if (!plan.possible) return {dd::Diagram::none(order)};
  return dd::with_array_state<std::int64_t>(constraints.size(), [&](auto zeros) {
    PartialSums<decltype(zeros)> problem{constraints, plan, zeros};
    return dd::build_layered(problem, problem, dd::EqualStates{}, order, options);
  });
}

dd::Diagram solutions(const std::vector<Constraint>& constraints) {
  std::size_t variables = 0;
  for (const Constraint& one : constraints)
    variables = std::max(variables, one.coefficients.size());
  return solutions(constraints, dd::DefaultOrder{}(variables)).diagram;
}

}  // namespace dodona::pb
