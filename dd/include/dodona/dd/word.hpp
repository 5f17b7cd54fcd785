#pragma once

#include <compare>
#include <ostream>
#include <string>
#include <utility>

#include <dodona/core/error.hpp>
#include <dodona/core/index.hpp>

namespace dodona::dd {

/// A decision variable, numbered from 0 by the problem and not by any order.
using Variable = Index<struct VariableTag>;

/// A truth value for each variable, always in the problem's own numbering.
class Word {
public:
  Word() = default;
  /// All zeros.
  explicit Word(std::size_t size) : bits_(size, '0') {}
  /// From text such as "0110".
  explicit Word(std::string bits) : bits_(std::move(bits)) {
    if (bits_.find_first_not_of("01") != std::string::npos) {
      throw InputError("the word '" + bits_ + "' may hold only 0 and 1");
    }
  }

  [[nodiscard]] std::size_t size() const { return bits_.size(); }
  [[nodiscard]] const std::string& str() const { return bits_; }
  bool operator[](Variable variable) const { return bits_[variable] == '1'; }
  void set(Variable variable, bool value) { bits_[variable] = value ? '1' : '0'; }

  friend auto operator<=>(const Word&, const Word&) = default;
  friend std::ostream& operator<<(std::ostream& out, const Word& word) { return out << word.bits_; }

private:
  std::string bits_;
};

}  // namespace dodona::dd
