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

/// Nothing unless `text` is digits, perhaps with a point and an exponent.
std::optional<Tracked> decimal_of(std::string_view text) {
  const std::size_t mark = std::min(text.find_first_of("eE"), text.size());
  const std::string_view mantissa = text.substr(0, mark);
  std::string_view power = text.substr(std::min(mark + 1, text.size()));
  if (power.starts_with('+')) power.remove_prefix(1);
  std::int16_t given = 0;
  if (mantissa.find_first_not_of("0123456789.") != std::string_view::npos ||
      (!power.empty() && std::from_chars(power.begin(), power.end(), given).ec != std::errc{}))
    return std::nullopt;

  Tracked decimal;
  for (const char c : mantissa) {
    if (c != '.') decimal = decimal * Tracked{10} + Tracked{static_cast<double>(c - '0')};
  }
  const auto places = static_cast<int>(mark - std::min(mantissa.find('.'), mark - 1) - 1);
  for (int left = given - places; left != 0;) {
    const int stride = std::clamp(left, -exact_powers, exact_powers);
    const Tracked factor{powers_of_ten.at(static_cast<std::size_t>(std::abs(stride)))};
    decimal = stride > 0 ? decimal * factor : decimal / factor;
    left -= stride;
  }
  return decimal;
}

/// The shortest decimal that reads back as `number`, which is positive, if it has up to 15 digits.
std::optional<Tracked> short_decimal(double number) {
  std::array<char, 32> text{};
  const char* end =
      std::to_chars(text.begin(), text.end(), number, std::chars_format::scientific).ptr;
  const std::string_view shortest(text.data(), end);
  return shortest.find('e') <= error_model::decimal_digits + 1 ? decimal_of(shortest)
                                                               : std::nullopt;
}

}  // namespace

Tracked Tracked::meant(double number) {
  if (std::signbit(number)) return -meant(-number);
  // A double that uses only half of its bits, as 2^-40 does, was not rounded.
  constexpr std::uint64_t lower_half = (std::uint64_t{1} << 26U) - 1;
  const auto bits = std::bit_cast<std::uint64_t>(number);
  const bool counts = number < 0x1p53 && number == std::trunc(number);  // Every digit is exact.
  if ((bits & lower_half) == 0 || counts || !std::isnormal(number)) return {number};

  // Equal numbers drift alike, so that they still cancel, and different ones do not.
  const double direction = dodona::detail::scatter(bits) * ((bits & 2U) != 0 ? number : -number);
  const std::optional<Tracked> decimal = short_decimal(number);
  if (!decimal) return {number, 0, error_model::computed_number * direction};
  const double error = (decimal->value - number) + decimal->error;
  return {number, error, error == 0 ? 0 : error_model::decimal_number * direction};
}

Tracked Tracked::written(std::string_view text, double nearest) {
  const std::optional<Tracked> decimal = decimal_of(text);
  if (!decimal || !(nearest >= error_model::whole_from)) return {nearest};
  const Tracked whole{nearest, (decimal->value - nearest) + decimal->error};
  return whole.rounded() == nearest ? whole : Tracked{nearest};
}

}  // namespace dodona::reach::detail
