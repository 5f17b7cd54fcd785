#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>
#include <numeric>

#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>

namespace dodona::text {
namespace {

/// Edit distance, in which swapping two neighbours is one edit.
std::size_t edits_between(std::string_view a, std::string_view b) {
  std::vector<std::vector<std::size_t>> cost(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  std::iota(cost[0].begin(), cost[0].end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    cost[i][0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t change = a[i - 1] == b[j - 1] ? 0 : 1;
      cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1, cost[i - 1][j - 1] + change});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
      }
    }
  }
  return cost.back().back();
}

std::optional<double> parse_plain(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (end != text.data() + text.size() || error == std::errc::invalid_argument) return std::nullopt;
  if (error == std::errc{}) return value;
  const bool tiny = lowercase(text).find("e-") != std::string::npos;
  return tiny ? 0 : std::numeric_limits<double>::infinity();
}

}  // namespace

std::optional<double> parse_number(std::string_view text) {
  if (const auto plain = parse_plain(trim(text))) return plain;
  std::string spelt = replace_all(lowercase(text), "d", "e");
  for (const char* minus : {"−", "–"}) spelt = replace_all(spelt, minus, "-");
  for (const char* word : {"inf", "nan"}) spelt = replace_all(spelt, std::string(".") + word, word);
  return parse_plain(trim(replace_all(spelt, "\u00A0", " ")));
}

std::optional<std::size_t> parse_count(std::string_view text) {
  constexpr double largest_exact = 0x1p53;
  const auto value = parse_number(text);
  if (!value || !(*value >= 0 && *value <= largest_exact) || *value != std::floor(*value)) {
    return std::nullopt;
  }
  return static_cast<std::size_t>(*value);
}

std::string quote(std::string_view text) {
  std::size_t end = std::min<std::size_t>(text.size(), 60);
  while (end < text.size() && (static_cast<unsigned char>(text[end]) & 0xC0U) == 0x80) ++end;
  std::string shown(text.substr(0, end));
  std::replace_if(
      shown.begin(), shown.end(), [](unsigned char c) { return c < ' '; }, ' ');
  return "'" + shown + (end < text.size() ? "...'" : "'");
}

std::string suggest(std::string_view name, const std::vector<std::string>& known) {
  constexpr std::size_t longest_compared = 64;
  constexpr std::size_t most_listed = 8;
  const std::string wanted = lowercase(name.substr(0, longest_compared));
  const std::string* closest = nullptr;
  std::size_t fewest = (wanted.size() + 4) / 3;
  for (const std::string& candidate : known) {
    const std::size_t edits =
        edits_between(wanted, lowercase(candidate.substr(0, longest_compared)));
    if (edits < fewest) {
      fewest = edits;
      closest = &candidate;
    }
  }
  if (closest != nullptr) return "; did you mean " + quote(*closest) + "?";
  std::string list;
  for (std::size_t i = 0; i < std::min(known.size(), most_listed); ++i) {
    list += (i == 0 ? "; known are " : ", ") + quote(known[i]);
  }
  return known.size() > most_listed ? list + " and more" : list;
}

std::optional<double> seconds_in(std::string_view unit) {
  if (unit == "s" || unit == "sec") return 1;
  if (unit == "ms") return 1e-3;
  if (unit == "us" || unit == "µs" || unit == "μs") return 1e-6;
  if (unit == "min") return 60;
  return std::nullopt;
}

std::optional<double> parse_seconds(std::string_view text) {
  const std::size_t end = text.find_last_of("0123456789.") + 1;
  const std::optional<double> unit = seconds_in(trim(text.substr(end)));
  const std::optional<double> number = parse_number(unit ? text.substr(0, end) : text);
  if (!unit || !number) return number;
  // Fifteen digits make 0.7ms the double that 0.0007 is.
  constexpr int digits = 15;
  std::array<char, 32> product{};
  const char* const last = std::to_chars(product.begin(), product.end(), *number * *unit,
                                         std::chars_format::general, digits)
                               .ptr;
  return parse_number({product.data(), last});
}

}  // namespace dodona::text
