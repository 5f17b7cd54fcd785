#pragma once

#include <dodona/problems/problems.hpp>

namespace dodona::problems::detail {

/// Any problem's constraints as linear rows.
pb::Program as_program(const Problem& problem);

/// Of those that read two variables or more.
dd::Scopes scopes_of(const std::vector<dd::Clause>& clauses);

}  // namespace dodona::problems::detail
