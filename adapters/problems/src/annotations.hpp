#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include <dodona/problems/problems.hpp>

namespace dodona::problems::detail {

/// A line of a formula or a 0/1 program, as it was written.
struct Line {
  std::string_view text;
  Origin origin;
};

/// Nothing for the 0 that ends a list. Throws InputError.
std::optional<dd::Literal> literal_of(std::string_view field, std::size_t variables,
                                      const Origin& origin);

/// Adds the names, the weights, the multiplier and, if asked, the projection that comments and `w`
/// lines give. It refuses a line that seems to change the count in another way.
void annotate(Problem& problem, const std::vector<Line>& lines, bool projection);

/// Gives an annotated problem that many more variables, which no count and no solution shows.
void add_auxiliary(Problem& problem, std::size_t count);

/// Holds the number of constraints, called `noun`, against the header's.
void check_declared(std::size_t declared, std::size_t listed, const std::string& noun,
                    const std::string& source, const ReadOptions& options, Problem& problem);

Problem parse_cnf(std::string_view content, const std::string& source, const ReadOptions& options);
Problem parse_opb(std::string_view content, const std::string& source, const ReadOptions& options);

}  // namespace dodona::problems::detail
