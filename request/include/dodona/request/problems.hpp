#pragma once

#include <dodona/dd/compare_orders.hpp>
#include <dodona/problems/problems.hpp>
#include <dodona/request/settings.hpp>

/// Requests about a formula, a 0/1 program or a graph.
namespace dodona::request {

void declare(Settings& settings, problems::ReadOptions& reading);

/// Its warnings include those of `settings`, such as an option that has no effect on its kind.
problems::Problem read_problem(Settings& settings, const std::filesystem::path& path,
                               const problems::ReadOptions& reading);

/// The orderings that come from a problem's constraints. They refer to `problem`.
dd::NamedOrderings structural_orderings(const problems::Problem& problem);

}  // namespace dodona::request
