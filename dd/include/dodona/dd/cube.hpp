#pragma once

#include <algorithm>
#include <compare>
#include <ostream>
#include <string>
#include <utility>

#include <dodona/dd/word.hpp>

namespace dodona::dd {

/// Work with cubes recurses once for each variable, on the stack.
inline constexpr std::size_t most_cube_variables = 10'000;

/// The words that fit a pattern such as "01??1?", in the problem's own numbering.
class Cube {
public:
  Cube() = default;
  /// Every word of that size.
  explicit Cube(std::size_t size) : pattern_(size, '?') {}
  explicit Cube(const Word& word) : pattern_(word.str()) {}
  explicit Cube(std::string pattern) : pattern_(std::move(pattern)) {
    if (pattern_.find_first_not_of("01?") != std::string::npos)
      throw InputError("the pattern '" + pattern_ + "' may hold only 0, 1 and ?");
  }

  [[nodiscard]] std::size_t size() const { return pattern_.size(); }
  [[nodiscard]] const std::string& str() const { return pattern_; }
  [[nodiscard]] bool is_free(Variable variable) const { return pattern_[variable] == '?'; }
  /// Whether some of its words give `variable` that value.
  [[nodiscard]] bool allows(Variable variable, bool value) const {
    return pattern_[variable] != (value ? '0' : '1');
  }
  [[nodiscard]] std::size_t fixed_count() const {
    return size() - static_cast<std::size_t>(std::ranges::count(pattern_, '?'));
  }

  void fix(Variable variable, bool value) { pattern_[variable] = value ? '1' : '0'; }
  void release(Variable variable) { pattern_[variable] = '?'; }

  /// Whether the two have a word in common.
  [[nodiscard]] bool meets(const Cube& other) const {
    return std::ranges::equal(pattern_, other.pattern_,
                              [](char a, char b) { return a == b || a == '?' || b == '?'; });
  }
  [[nodiscard]] bool contains(const Word& word) const { return meets(Cube(word)); }

  friend auto operator<=>(const Cube&, const Cube&) = default;
  friend std::ostream& operator<<(std::ostream& out, const Cube& cube) {
    return out << cube.pattern_;
  }

private:
  std::string pattern_;
};

}  // namespace dodona::dd
