#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace dodona::text {

/// The whole of `text` as a number, in any locale. It takes a leading +, a Unicode minus and
/// Fortran's D exponent. "nan", "inf" and overflow give values that are not finite.
std::optional<double> parse_number(std::string_view text);

/// The whole of `text` as a whole number of 0 or more, also in forms such as "1e3" and "15.0".
std::optional<std::size_t> parse_count(std::string_view text);

/// `text` in single quotes, for a message: cut short if long, and with no control characters.
std::string quote(std::string_view text);

/// "; did you mean 'steps'?" if one of `known` is close to `name`; otherwise a list of the first
/// few, or nothing if there are none.
std::string suggest(std::string_view name, const std::vector<std::string>& known);

/// The seconds in a unit of time, such as "ms".
std::optional<double> seconds_in(std::string_view unit);
/// A number of seconds, or a number with such a unit.
std::optional<double> parse_seconds(std::string_view text);

}  // namespace dodona::text
