#pragma once

#include <string>
#include <vector>

#include "node.hpp"

namespace dodona::reach::detail {

/// A line of code, or an equation: `u = ...`, `u1, u2 = ...` or `x' = ...`.
class Statement {
public:
  /// Reads only the left side.
  explicit Statement(Node::Ref line);

  [[nodiscard]] const Node& line() const { return *line_; }
  [[nodiscard]] const std::vector<std::string>& targets() const { return targets_; }
  [[nodiscard]] bool primed() const { return primed_; }
  /// One for each target.
  [[nodiscard]] std::vector<Expression> values(const Vocabulary& names) const;

private:
  Node::Ref line_;
  std::vector<std::string> targets_;
  bool primed_ = false;
  std::size_t left_tokens_ = 0;
};

/// From a list, or from lines of text.
std::vector<Statement> statements_in(const Node& node, std::string_view what);

/// Those in all the text of `node`, and in its keys, in their order. A function's is none.
std::vector<std::string> names_in(const Node& node);

}  // namespace dodona::reach::detail
