#include "tracked.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cstdint>
#include <optional>
#include <string_view>

#include <dodona/core/detail/hash.hpp>

namespace dodona::reach::detail {
namespace {

constexpr int exact_powers = 22;  // Of ten, in a double.
constexpr auto powers_of_ten = [] {
  std::array<double, exact_powers + 1> powers{1};
  for (std::size_t i = 1; i < powers.size(); ++i) powers.at(i) = 10 * powers.at(i - 1);
  return powers;
}();

/// The shortest decimal that reads back as `number`, which is positive, if it has up to 15 digits.
std::optional<Tracked> short_decimal(double number) {
  constexpr int most_digits = 15;
  std::array<char, 32> text{};
  const char* end =
      std::to_chars(text.begin(), text.end(), number, std::chars_format::scientific).ptr;
  const std::string_view written(text.data(), end);
  const std::size_t mark = written.find('e');
  const int count =
      static_cast<int>(std::max(mark, std::size_t{2}) - 1);  // Less the point, if any.
  if (count > most_digits) return std::nullopt;
  std::int64_t digits = 0;
  for (const char c : written.substr(0, mark)) digits = c == '.' ? digits : 10 * digits + (c - '0');

  int exponent = 0;
  std::from_chars(&written[mark + (written[mark + 1] == '+' ? 2 : 1)], end, exponent);
  Tracked decimal{static_cast<double>(digits)};
  for (int left = exponent - count + 1; left != 0;) {
    const int stride = std::clamp(left, -exact_powers, exact_powers);
    const Tracked power{powers_of_ten.at(static_cast<std::size_t>(std::abs(stride)))};
    decimal = stride > 0 ? decimal * power : decimal / power;
    left -= stride;
  }
  return decimal;
}

}  // namespace

Tracked Tracked::meant(double number) {
  if (std::signbit(number)) return -meant(-number);
  // A double that uses only half of its bits, as 2^-40 does, was not rounded.
  constexpr std::uint64_t lower_half = (std::uint64_t{1} << 26U) - 1;
  const auto bits = std::bit_cast<std::uint64_t>(number);
  if ((bits & lower_half) == 0 || !std::isnormal(number)) return {number};

  // Equal numbers drift alike, so that they still cancel, and different ones do not.
  const double direction = dodona::detail::scatter(bits) * ((bits & 2U) != 0 ? number : -number);
  const std::optional<Tracked> decimal = short_decimal(number);
  if (!decimal) return {number, 0, 0x1p-52 * direction};
  const double error = (decimal->value - number) + decimal->error;
  // Far above what 32 digits lose in a million steps, so that equal decimals are seen to be equal.
  return {number, error, error == 0 ? 0 : 0x1p-80 * direction};
}

}  // namespace dodona::reach::detail
