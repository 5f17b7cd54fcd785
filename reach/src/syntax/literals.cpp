#include "literals.hpp"

#include <algorithm>

#include <fmt/format.h>

#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>
#include <dodona/text/write.hpp>

#include "numerals.hpp"

namespace dodona::reach::detail {
namespace {

constexpr auto nowhere = std::string_view::npos;

bool is_among(char c, std::string_view characters) {
  return characters.find(c) != nowhere;
}

std::string without_comments(std::string_view literal) {
  std::string kept;
  for (const std::string_view line : text::split(literal, '\n'))
    kept.append(line.substr(0, std::min(line.find('#'), line.find(" %")))).push_back('\n');
  return kept;
}

/// What stands between the outer brackets, if there are any.
std::string_view body_of(std::string_view literal) {
  literal = text::trim(literal);
  while (literal.ends_with(';')) literal = text::trim(literal.substr(0, literal.size() - 1));
  const std::size_t open = literal.find('[');
  const std::size_t close = literal.rfind(']');
  if (open == nowhere || close == nowhere || close < open) return literal;
  const std::string_view before = literal.substr(0, open);
  const bool call =
      (before.ends_with("array(") || before.ends_with("matrix(")) && literal.ends_with(')');
  const bool bare = open == 0 && close + 1 == literal.size();
  return call || bare ? literal.substr(open + 1, close - open - 1) : literal;
}

/// The length of the literal that `rest` begins with, if YAML would refuse it; otherwise 0.
std::size_t pasted_length(std::string_view rest) {
  if (!rest.starts_with('[')) return 0;
  bool foreign = false;
  char last = ' ';
  std::size_t at = 0;
  for (int depth = 0; at == 0 || depth > 0; ++at) {
    if (at < rest.size() && is_among(rest[at], "#%")) {
      foreign = foreign || rest[at] == '%';
      at = rest.find('\n', at);
    }
    if (at >= rest.size() || is_among(rest[at], "\"'{:&")) return 0;
    foreign = foreign || (last == ']' && is_among(rest[at], "[;"));
    depth += rest[at] == '[' ? 1 : rest[at] == ']' ? -1 : 0;
    if (!is_among(rest[at], " \t\n")) last = rest[at];
  }
  const std::size_t next = rest.find_first_not_of(" \t", at);
  if (next != nowhere && rest[next] == ';') return next + 1;
  return foreign ? at : 0;
}

}  // namespace

std::vector<std::string_view> cells_in(std::string_view row) {
  std::vector<std::string_view> cells;
  for (const std::string_view between_commas : text::fields(row, ",[")) {
    bool continues = false;
    std::ptrdiff_t open = 0;
    const std::size_t earlier = cells.size();
    for (const std::string_view word : text::fields(between_commas)) {
      const bool sign_alone = word == "+" || word == "-" || word == "−";
      if (cells.size() > earlier && (continues || sign_alone || is_among(word[0], "*/^"))) {
        cells.back() = {cells.back().data(), word.data() + word.size()};
      } else {
        cells.push_back(word);
      }
      open += std::ranges::count(word, '(') - std::ranges::count(word, ')');
      continues = open > 0 || sign_alone || is_among(word.back(), "+-*/^");
    }
  }
  return cells;
}

std::vector<MatrixRow> parse_literal(std::string_view literal, std::string_view name,
                                     const Origin& origin, const Vocabulary& constants) {
  const std::string plain = without_comments(literal);
  std::string_view body = text::trim(body_of(plain));
  // NumPy puts each row in brackets, and may break it over lines.
  const bool nested = body.starts_with('[');
  if (nested && body.find("...") != nowhere) {
    throw InputError(origin, fmt::format("{} was printed with entries left out, as '...'; save it "
                                         "with numpy.save and name the .npy file",
                                         name));
  }
  // MATLAB prints a common factor on a line of its own.
  double factor = 1;
  if (const auto first = text::trim(body.substr(0, body.find('\n'))); first.ends_with(" *")) {
    factor = finite_number(first.substr(0, first.size() - 2), name, origin);
    body.remove_prefix(first.size());
  }
  const std::string joined = text::replace_all(text::replace_all(body, "...\n", " "), "... ", " ");
  std::vector<MatrixRow> rows;
  for (const std::string_view line : text::fields(joined, nested ? ";]" : ";\n]")) {
    MatrixRow row{{}, origin};
    for (const std::string_view cell : cells_in(line)) {
      row.values.push_back(factor * finite_number(cell, name, origin, constants));
      row.cells.push_back(factor == 1 ? std::string(cell) : fmt::format("{}*({})", factor, cell));
    }
    if (!row.values.empty()) rows.push_back(std::move(row));
  }
  return rows;
}

std::string quote_pasted_matrices(std::string_view yaml) {
  std::string quoted;
  std::size_t copied = 0;
  for (std::size_t at = yaml.find(':', 1); at != nowhere;
       at = yaml.find(':', std::max(at + 1, copied))) {
    const bool is_key =
        is_among(yaml[at - 1], "ABcCD") && (at == 1 || is_among(yaml[at - 2], " \n{,"));
    if (!is_key) continue;
    const std::size_t line = yaml.rfind('\n', at) + 1;
    if (yaml.substr(line, at - line).find_first_of("#\"'") != nowhere) continue;
    const std::size_t start = std::min(yaml.size(), yaml.find_first_not_of(" \t\n", at + 1));
    const std::string_view literal = yaml.substr(start, pasted_length(yaml.substr(start)));
    if (literal.empty()) continue;
    quoted.append(yaml.substr(copied, start - copied)).append(text::json_string(literal));
    quoted.append(static_cast<std::size_t>(std::ranges::count(literal, '\n')), '\n');
    copied = start + literal.size();
  }
  return quoted.append(yaml.substr(copied));
}

}  // namespace dodona::reach::detail
