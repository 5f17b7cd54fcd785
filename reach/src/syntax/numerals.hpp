#pragma once

#include <array>
#include <optional>
#include <string_view>

#include <dodona/core/error.hpp>
#include <dodona/lp/form.hpp>

#include "constraints.hpp"

/// Numbers as people and their programs write them.
namespace dodona::reach::detail {

/// A finite number for `what`, or an expression of constants such as pi/4. Throws an InputError
/// that says what is wrong with `text`.
double finite_number(std::string_view text, std::string_view what, const Origin& origin,
                     const Vocabulary& constants = {});

/// A cell of a data file: also a fraction, a percentage, or Fortran's 1.0-100 for 1.0E-100.
std::optional<double> cell_number(std::string_view text);

/// The two ends, as expressions, of text such as "3.8 +- 0.2", "3.8 ± 5%" or "+/-1".
std::optional<std::array<std::string, 2>> tolerance_in(std::string_view text);

/// The two numbers of text such as "0.9-1.1", if the first is the lower.
std::optional<lp::Interval> dashed_range(std::string_view text);

}  // namespace dodona::reach::detail
