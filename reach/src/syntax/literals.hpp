#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "constraints.hpp"

/// Matrices as MATLAB and NumPy write them.
namespace dodona::reach::detail {

/// A row of numbers, and where it stands.
struct MatrixRow {
  std::vector<double> values;
  Origin origin;
  std::vector<std::string> cells{};  ///< The values as they were written, if in a literal.
};

/// Splits at commas, and at spaces as MATLAB does: "1 -2" is two cells, and "1 - 2" is one.
std::vector<std::string_view> cells_in(std::string_view row);

/// The rows of text such as "[0 1; -1 0];" or "array([[0., 1.], [-1., 0.]])".
std::vector<MatrixRow> parse_literal(std::string_view literal, std::string_view name,
                                     const Origin& origin, const Vocabulary& constants);

/// Puts in quotes each value of A, B, c, C and D that is such a literal and no YAML. Lines keep
/// their numbers.
std::string quote_pasted_matrices(std::string_view yaml);

}  // namespace dodona::reach::detail
