#pragma once

#include <string>
#include <string_view>
#include <vector>

#include <dodona/core/error.hpp>

namespace dodona::reach::detail {

struct Token {
  enum class Kind { number, name, sign, end };
  Kind kind = Kind::end;
  std::string text;  ///< For a sign, its one ASCII spelling: "and", "&&" and "∧" are all "&".
  std::size_t offset = 0;
  bool quoted = false;  ///< A name in backquotes, which is never a keyword.
};

/// The tokens of a constraint or a formula, with errors that point at a column.
class Tokens {
public:
  /// Counts one level of nesting for as long as it lives.
  class Nested {
  public:
    explicit Nested(Tokens& tokens);
    ~Nested() { --tokens_.depth_; }
    Nested(const Nested&) = delete;
    Nested& operator=(const Nested&) = delete;

  private:
    Tokens& tokens_;
  };

  Tokens(std::string_view source, Origin origin);

  [[nodiscard]] const Token& peek(std::size_t ahead = 0) const;
  const Token& take();
  [[nodiscard]] bool at(std::string_view sign, std::size_t ahead = 0) const;
  /// Whether the next token is the unquoted name `word`, in any case.
  [[nodiscard]] bool at_word(std::string_view word) const;
  bool accept(std::string_view sign);
  void expect(std::string_view sign);
  void expect_end() const;

  /// `remark`, after the line and the column of `where`.
  [[nodiscard]] std::string locate(const Token& where, const std::string& remark) const;
  /// The place, the cause, and the text with a caret under `where`.
  [[nodiscard]] std::string describe(const Token& where, const std::string& cause) const;
  [[noreturn]] void fail(const Token& where, const std::string& cause) const {
    throw InputError(describe(where, cause));
  }
  /// Fails at the next token, saying that `wanted` should stand there.
  [[noreturn]] void expected(const std::string& wanted) const;

private:
  std::size_t scan(std::size_t at);

  std::string_view source_;
  Origin origin_;
  std::vector<Token> tokens_;
  std::size_t next_ = 0;
  std::size_t depth_ = 0;
};

/// `name` as it must be written in a constraint or a formula: in backquotes unless it is plain.
std::string spell(const std::string& name);

inline bool can_spell(std::string_view name) {
  return !name.empty() && name.find('`') == std::string_view::npos;
}
inline constexpr const char* unspellable = "a name must not be empty or hold a backquote";

}  // namespace dodona::reach::detail
