#pragma once

#include <string>
#include <string_view>
#include <vector>

#include <dodona/problems/problems.hpp>

namespace dodona::problems::detail {

/// A line of a DIMACS formula, as it was written.
struct Line {
  std::string_view text;
  Origin origin;
};

/// Nothing for the 0 that ends a list. Throws InputError.
std::optional<dd::Literal> literal_of(std::string_view field, std::size_t variables,
                                      const Origin& origin);

/// Adds the names, the weights and, if asked, the projection that the `c` and `w` lines give.
void annotate(Problem& problem, const std::vector<Line>& lines, bool projection);

Problem parse_cnf(std::string_view content, const std::string& source, bool projection);

}  // namespace dodona::problems::detail
