#include "numerals.hpp"

#include <cmath>

#include <fmt/format.h>

#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>

#include "noise.hpp"

namespace dodona::reach::detail {
namespace {

/// Fortran leaves out the E before an exponent of three digits.
std::optional<double> fortran_number(std::string_view text) {
  text = text::trim(text);
  constexpr std::size_t tail = 4;
  if (text.size() <= tail) return std::nullopt;
  const std::string_view mantissa = text.substr(0, text.size() - tail);
  const std::string_view exponent = text.substr(mantissa.size());
  const bool fits = mantissa.find('.') != std::string_view::npos &&
                    (exponent[0] == '-' || exponent[0] == '+') && exponent[1] >= '1' &&
                    exponent[1] <= '3';
  return fits ? text::parse_number(fmt::format("{}e{}", mantissa, exponent)) : std::nullopt;
}

std::optional<double> constant_expression(std::string_view text) {
  try {
    return parse_expression(text, {}, {}).constant;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

/// A number, or a name with or without a minus.
bool is_one_term(std::string_view text) {
  const std::string name(text.substr(text.starts_with('-') ? 1 : 0));
  return text::parse_number(text) || spell(name) == name;
}

}  // namespace

double finite_number(std::string_view text, std::string_view what, const Origin& origin,
                     const Vocabulary& constants) {
  const auto fail = [&](std::string_view cause) {
    return InputError(origin, fmt::format("{} in {} {}", text::quote(text), what, cause));
  };
  if (const auto value = text::parse_number(text)) {
    if (!std::isfinite(*value)) throw fail("is not a finite number (NaN or infinity)");
    return *value;
  }
  if (text.find(',') != std::string_view::npos)
    throw fail("is not a number; write decimals with a point");
  if (fortran_number(text))
    throw fail(
        "could be a sum or Fortran's exponent; put spaces around the sign, or an e before it");
  if (const auto ends = tolerance_in(text); ends && constants.semantics == Semantics::current) {
    const std::string advice = "no range may stand here, so make it a parameter";
    if (text.find("+-") == std::string_view::npos) throw fail("is a range; " + advice);
    constants.warn(origin.locate(
        fmt::format("{} in {} is read as a subtraction; {}", text::quote(text), what, advice)));
  }
  if (!constants.names().empty()) {
    const Expression number = parse_expression(text, constants, origin);
    if (number.terms.empty()) return number.constant;
    if (constants.end == Vocabulary::End::none)
      throw fail("may not depend on a parameter that has a range");
    const lp::Interval range = constants.noise->range(number);
    return constants.end == Vocabulary::End::low ? range.low : range.high;
  }
  if (const auto value = constant_expression(text)) return *value;
  throw fail("is not a number");
}

std::optional<double> cell_number(std::string_view text) {
  if (const auto plain = text::parse_number(text)) return plain;
  if (const auto tiny = fortran_number(text)) return tiny;
  if (text.ends_with('%')) {
    const std::string digits = text::replace_all(text.substr(0, text.size() - 1), "\u00A0", "");
    // Moving the exponent keeps 7% the double nearest to 0.07.
    if (const auto share = text::parse_number(fmt::format("{}e-2", text::trim(digits))))
      return share;
    const auto percent = text::parse_number(digits);
    return percent ? std::optional(*percent / 100) : std::nullopt;
  }
  // Dates and ranges are not arithmetic.
  const auto halves = text::split(text, '/');
  const bool fraction =
      halves.size() == 2 && text::parse_number(halves[0]) && text::parse_number(halves[1]);
  const bool formula = text.find_first_of("*^(p") != std::string_view::npos;
  return fraction || formula ? constant_expression(text) : std::nullopt;
}

std::optional<std::array<std::string, 2>> tolerance_in(std::string_view text) {
  for (const std::string_view sign : {"±", "+/-", "+/−", "+-"}) {
    const std::size_t at = text.find(sign);
    if (at == std::string_view::npos) continue;
    const std::string_view middle = text::trim(text.substr(0, at));
    std::string_view radius = text::trim(text.substr(at + sign.size()));
    const bool percent = radius.ends_with('%');
    if (percent) radius = text::trim(radius.substr(0, radius.size() - 1));
    const bool plain = (middle.empty() || is_one_term(middle)) && is_one_term(radius);
    if ((sign == "+-" && !plain && !percent) || (percent && middle.empty())) return std::nullopt;
    const std::string reach =
        percent ? fmt::format("abs({})*({})/100", middle, radius) : fmt::format("({})", radius);
    return std::array{fmt::format("{} - {}", middle, reach), fmt::format("{} + {}", middle, reach)};
  }
  return std::nullopt;
}

std::optional<lp::Interval> dashed_range(std::string_view text) {
  for (const std::string_view dash : {"-", "–", "—", "−"}) {
    for (std::size_t at = text.find(dash, 1); at != std::string_view::npos;
         at = text.find(dash, at + 1)) {
      const auto low = text::parse_number(text.substr(0, at));
      const auto high = text::parse_number(text.substr(at + dash.size()));
      if (low && high && *low < *high) return lp::Interval{*low, *high};
    }
  }
  return std::nullopt;
}

}  // namespace dodona::reach::detail
