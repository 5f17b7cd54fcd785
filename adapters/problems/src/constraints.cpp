#include "constraints.hpp"

#include <dodona/dd/graph_order.hpp>

#include "propagation.hpp"

namespace dodona::problems {
namespace {

dd::Scopes scopes_of_rows(const Problem& problem) {
  dd::Scopes all;
  for (const pb::Row& row : detail::as_program(problem).rows)
    std::ranges::transform(row.terms, std::back_inserter(all.emplace_back()), &pb::Term::variable);
  return all;
}

}  // namespace

pb::Program detail::as_program(const Problem& problem) {
  if (const auto* given = std::get_if<pb::Program>(&problem.constraints)) return *given;
  pb::Program program{problem.variable_count};
  if (const auto* graph = std::get_if<graphs::Graph>(&problem.constraints)) {
    for (const auto edge : boost::make_iterator_range(boost::edges(*graph))) {
      program.rows.push_back({.terms = {{1, dd::Variable{boost::source(edge, *graph)}},
                                        {1, dd::Variable{boost::target(edge, *graph)}}},
                              .high = 1});
    }
    return program;
  }
  for (const dd::Clause& clause : std::get<std::vector<dd::Clause>>(problem.constraints)) {
    pb::Row& row = program.rows.emplace_back();
    for (const auto [variable, value] : clause) row.terms.push_back({value ? 1 : -1, variable});
    row.low = 1 - std::ranges::count(clause, false, &dd::Literal::value);
  }
  return program;
}

dd::Scopes detail::scopes_of(const std::vector<dd::Clause>& clauses) {
  dd::Scopes all;
  for (const dd::Clause& clause : clauses) {
    if (clause.size() > 1)
      std::ranges::transform(clause, std::back_inserter(all.emplace_back()),
                             &dd::Literal::variable);
  }
  return all;
}

dd::Scopes scopes(const Problem& problem) {
  const auto* clauses = std::get_if<std::vector<dd::Clause>>(&problem.constraints);
  if (clauses == nullptr) return scopes_of_rows(problem);
  return detail::scopes_of(detail::simplified(*clauses, problem.variable_count));
}

dd::Order banded_order(const Problem& problem) {
  return dd::BandedOrder{scopes_of_rows(problem)}(problem.variable_count);
}

}  // namespace dodona::problems
