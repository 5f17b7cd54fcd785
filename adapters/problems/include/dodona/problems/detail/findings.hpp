#pragma once

#include <dodona/problems/problems.hpp>

namespace dodona::problems::detail {

/// What is known of a problem once a build or a search has ended.
struct Findings {
  dd::Outcome outcome = dd::Outcome::complete;
  bool complete = true;
  std::optional<dd::Diagram> diagram{};  ///< Projected.
  std::optional<dd::Count> count_at_most{};
  std::optional<Solution> best{};
  std::optional<Integer> bound{};  ///< If it is not complete: no solution is better.
  std::vector<std::pair<std::string, double>> costs{};
  std::string ordering{};  ///< If it was chosen.
  std::optional<Weight> weighted_count{};
};

/// As solutions_in_any_order, but only the diagram's projection need be right.
Chosen shown_in_any_order(const Problem& problem, const dd::BuildOptions& options, Method method);

/// The solutions and the best of them. Under a limit, a relaxed diagram bounds both. Without an
/// order, one is chosen.
Findings enumerate(const Problem& problem, const std::optional<dd::Order>& order,
                   const dd::BuildOptions& options, Method method);

/// The best solution alone.
Findings search(const Problem& problem, const dd::SearchOptions<Integer>& options);

}  // namespace dodona::problems::detail
