#include <algorithm>
#include <utility>

#include <dodona/dd/array_state.hpp>
#include <dodona/dd/layered.hpp>
#include <dodona/pb/pb.hpp>

#include "partial_sums.hpp"

namespace dodona::pb {
namespace {

Row row_of(const Constraint& constraint, std::size_t variables, const Origin& origin) {
  if (constraint.coefficients.size() > variables)
    throw InputError(origin, "it has more coefficients than there are variables");
  Row row{{}, constraint.low, constraint.high};
  Integer least;
  Integer most;
  for (dd::Variable variable; variable < constraint.coefficients.size(); ++variable) {
    const std::int64_t coefficient = constraint.coefficients[variable];
    if (coefficient != 0) row.terms.push_back({coefficient, variable});
    (coefficient < 0 ? least : most) += coefficient;
  }
  if (std::max(-least, most) > std::int64_t{1} << 61)
    throw InputError(origin, "its coefficients add up to more than 2^61");
  return row;
}

template <class Sums>
dd::Built build_sums(const std::vector<detail::Normal>& rows, const dd::Order& order,
                     const dd::BuildOptions& options, Sums zeros) {
  const detail::Plan<typename Sums::value_type> plan(rows, order);
  const detail::PartialSums<Sums> problem{plan, std::move(zeros)};
  return dd::build_layered(problem, problem, dd::EqualStates{}, order, options);
}

}  // namespace

dd::Built solutions(const Program& program, const dd::Order& order,
                    const dd::BuildOptions& options) {
  const auto rows = detail::normalize(program);
  if (!rows) return {dd::Diagram::none(order)};
  const std::size_t slots =
      detail::lay_out(*rows, dd::make_order(order, program.variable_count)).slots;
  if (!detail::is_small(detail::ceiling_of(*rows)))
    return build_sums(*rows, order, options, std::vector<Integer>(slots));
  return dd::with_array_state<std::int64_t>(
      slots, [&](auto zeros) { return build_sums(*rows, order, options, zeros); });
}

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
  Program program{order.size()};
  for (const Constraint& one : constraints)
    program.rows.push_back(
        row_of(one, order.size(), {"constraint " + std::to_string(program.rows.size() + 1)}));
  return solutions(program, order, options);
}

dd::Diagram solutions(const std::vector<Constraint>& constraints) {
  std::size_t variables = 0;
  for (const Constraint& one : constraints)
    variables = std::max(variables, one.coefficients.size());
  return solutions(constraints, dd::DefaultOrder{}(variables)).diagram;
}

}  // namespace dodona::pb
