#include "tokens.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include <fmt/format.h>

#include <dodona/reach/limits.hpp>
#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>

namespace dodona::reach::detail {
namespace {

struct Spelling {
  std::string_view written;
  std::string_view meant;
};

// A longer spelling stands before any that it begins with. An empty meaning is white space.
constexpr auto signs = std::to_array<Spelling>(
    {{"&&", "&"},    {"||", "|"},     {"->", "->"},        {"=>", "->"},        {"<=", "<="},
     {"=<", "<="},   {">=", ">="},    {"==", "=="},        {"!=", "!="},        {"~=", "!="},
     {":=", ":="},   {"**", "^"},     {"&", "&"},          {"|", "|"},          {"!", "!"},
     {"~", "!"},     {"<", "<"},      {">", ">"},          {"=", "="},          {"+", "+"},
     {"-", "-"},     {"*", "*"},      {"/", "/"},          {"^", "^"},          {"(", "("},
     {")", ")"},     {"[", "["},      {"]", "]"},          {",", ","},          {":", ","},
     {"'", "'"},     {"’", "'"},      {"′", "'"},          {"−", "-"},          {"–", "-"},
     {"≤", "<="},    {"⩽", "<="},     {"≦", "<="},         {"≥", ">="},         {"⩾", ">="},
     {"≧", ">="},    {"≠", "!="},     {"×", "*"},          {"·", "*"},          {"⋅", "*"},
     {"∗", "*"},     {"∧", "&"},      {"∨", "|"},          {"¬", "!"},          {"→", "->"},
     {"⇒", "->"},    {"□", "always"}, {"◇", "eventually"}, {"◊", "eventually"}, {" ", ""},
     {"\t", ""},     {"\n", ""},      {"\r", ""},          {"\u00A0", ""},      {"\u2009", ""},
     {"\u202F", ""}, {"\u200B", ""}});

constexpr auto keywords =
    std::to_array<Spelling>({{"and", "&"}, {"or", "|"}, {"not", "!"}, {"implies", "->"}});

const Spelling* sign_at(std::string_view rest) {
  const auto* found = std::ranges::find_if(
      signs, [&](const Spelling& sign) { return rest.starts_with(sign.written); });
  return found == signs.end() ? nullptr : found;
}

const Spelling* keyword(std::string_view name) {
  const auto* found = std::ranges::find(keywords, text::lowercase(name), &Spelling::written);
  return found == keywords.end() ? nullptr : found;
}

bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

bool continues_character(char c) {
  return (static_cast<unsigned char>(c) & 0xC0U) == 0x80;
}

std::size_t characters(std::string_view bytes) {
  return bytes.size() - static_cast<std::size_t>(std::ranges::count_if(bytes, continues_character));
}

std::size_t name_length(std::string_view rest) {
  std::size_t end = 0;
  for (; end < rest.size(); ++end) {
    const char c = rest[end];
    const bool letter = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
    const bool foreign =
        static_cast<unsigned char>(c) >= 0x80 && sign_at(rest.substr(end)) == nullptr;
    if (!letter && !foreign && !(end > 0 && (is_digit(c) || c == '.'))) break;
  }
  return end;
}

std::size_t number_length(std::string_view rest) {
  const auto digits_from = [&](std::size_t at) {
    while (at < rest.size() && is_digit(rest[at])) ++at;
    return at;
  };
  std::size_t end = digits_from(0);
  if (end < rest.size() && rest[end] == '.') end = digits_from(end + 1);
  if (end == 0 || rest.substr(0, end) == ".") return 0;
  if (end == rest.size() || (rest[end] != 'e' && rest[end] != 'E')) return end;
  std::size_t exponent = end + 1;
  const Spelling* sign = sign_at(rest.substr(exponent));
  if (sign != nullptr && (sign->meant == "-" || sign->meant == "+"))
    exponent += sign->written.size();
  return digits_from(exponent) > exponent ? digits_from(exponent) : end;
}

}  // namespace

Tokens::Nested::Nested(Tokens& tokens) : tokens_(tokens) {
  if (++tokens.depth_ > limit::nesting) {
    tokens.fail(tokens.peek(), fmt::format("nested deeper than the limit of {}", limit::nesting));
  }
}

Tokens::Tokens(std::string_view source, Origin origin)
    : source_(source), origin_(std::move(origin)) {
  for (std::size_t at = 0; at < source.size();) at += scan(at);
  tokens_.push_back({Token::Kind::end, "", source.size()});
}

/// Appends the token at `at`, if it is not white space, and returns its length.
std::size_t Tokens::scan(std::size_t at) {
  const std::string_view rest = source_.substr(at);
  const auto add = [&](Token::Kind kind, std::string_view text, bool quoted = false) {
    tokens_.push_back({kind, std::string(text), at, quoted});
  };
  if (const std::size_t length = number_length(rest)) {
    add(Token::Kind::number, rest.substr(0, length));
    return length;
  }
  if (const std::size_t length = name_length(rest)) {
    const Spelling* word = keyword(rest.substr(0, length));
    if (word != nullptr) add(Token::Kind::sign, word->meant);
    if (word == nullptr) add(Token::Kind::name, rest.substr(0, length));
    return length;
  }
  if (const Spelling* sign = sign_at(rest)) {
    if (!sign->meant.empty()) add(Token::Kind::sign, sign->meant);
    return sign->written.size();
  }
  const std::size_t closing = rest.find('`', 1);
  if (rest[0] != '`' || closing == std::string_view::npos) {
    fail({Token::Kind::sign, "", at}, "unexpected character " + text::quote(rest.substr(0, 1)));
  }
  add(Token::Kind::name, rest.substr(1, closing - 1), true);
  return closing + 1;
}

const Token& Tokens::peek(std::size_t ahead) const {
  return tokens_[std::min(next_ + ahead, tokens_.size() - 1)];
}

const Token& Tokens::take() {
  const Token& token = peek();
  ++next_;
  return token;
}

bool Tokens::at(std::string_view sign, std::size_t ahead) const {
  return peek(ahead).kind == Token::Kind::sign && peek(ahead).text == sign;
}

bool Tokens::at_word(std::string_view word) const {
  return peek().kind == Token::Kind::name && !peek().quoted && text::lowercase(peek().text) == word;
}

bool Tokens::accept(std::string_view sign) {
  if (!at(sign)) return false;
  take();
  return true;
}

void Tokens::expect(std::string_view sign) {
  if (!accept(sign)) expected(text::quote(sign));
}

void Tokens::expect_end() const {
  if (at(",") && peek(1).kind == Token::Kind::number) {
    fail(peek(), "unexpected ','; write decimals with a point, and join constraints with &");
  }
  if (peek().kind != Token::Kind::end) fail(peek(), "unexpected " + text::quote(peek().text));
}

void Tokens::expected(const std::string& wanted) const {
  const bool ended = peek().kind == Token::Kind::end;
  fail(peek(), fmt::format("expected {}, but found {}", wanted,
                           ended ? "the end" : text::quote(peek().text)));
}

std::string Tokens::describe(const Token& where, const std::string& cause) const {
  constexpr std::size_t context = 40;
  const std::size_t line_start = source_.substr(0, where.offset).rfind('\n') + 1;
  std::size_t first = std::max(line_start, where.offset - std::min(where.offset, context));
  std::size_t end =
      std::min({source_.find('\n', where.offset), source_.size(), where.offset + context});
  while (first > line_start && continues_character(source_[first])) --first;
  while (end < source_.size() && continues_character(source_[end])) ++end;
  std::string shown(source_.substr(first, end - first));
  std::replace_if(
      shown.begin(), shown.end(), [](unsigned char c) { return c < ' '; }, ' ');
  const std::string indent(characters(source_.substr(first, where.offset - first)), ' ');
  return locate(where, fmt::format("{}\n  {}\n  {}^", cause, shown, indent));
}

std::string Tokens::locate(const Token& where, const std::string& remark) const {
  const std::string_view before = source_.substr(0, where.offset);
  Origin origin = origin_;
  if (origin.line > 0) origin.line += static_cast<std::size_t>(std::ranges::count(before, '\n'));
  const std::size_t column = characters(before.substr(before.rfind('\n') + 1)) + 1;
  return origin.locate(fmt::format("column {}: {}", column, remark));
}

std::string spell(const std::string& name) {
  const std::string lower = text::lowercase(name);
  const bool reserved = keyword(name) != nullptr || lower == "true" || lower == "false";
  return !name.empty() && name_length(name) == name.size() && !reserved ? name : "`" + name + "`";
}

}  // namespace dodona::reach::detail
