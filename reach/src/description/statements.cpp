#include "statements.hpp"

#include <algorithm>

#include <fmt/format.h>

#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>

namespace dodona::reach::detail {
namespace {

bool has_open_parenthesis(std::string_view text) {
  return std::ranges::count(text, '(') > std::ranges::count(text, ')');
}

/// Adds those of one scalar, without its comments. A line goes on while a parenthesis is open,
/// which also joins the items that YAML has split at a comma.
void add_lines(const Node& text, std::string_view what, std::vector<Node>& lines) {
  const std::string& all = text.unfolded.empty() ? text.as_text(what) : text.unfolded;
  // The text of a block begins on the line after its sign.
  const bool is_block = text.unfolded.empty() && all.find('\n') != std::string::npos;
  const char* joint = ",";
  for (std::size_t number = text.line + (is_block && text.line > 0 ? 1 : 0);
       const std::string_view line : text::split(all, '\n')) {
    for (const std::string_view part : text::fields(line.substr(0, line.find('#')), ";")) {
      if (text::trim(part).empty()) continue;
      const bool continues =
          !lines.empty() && (has_open_parenthesis(lines.back().text) ||
                             (part.find('=') == std::string::npos && *joint == ' '));
      if (!continues)
        lines.emplace_back(Node::empty(Node::Kind::scalar, *text.source)).line = number;
      lines.back().text.append(continues ? joint : "").append(text::trim(part));
      joint = " ";
    }
    number += number > 0 ? 1 : 0;
  }
}

/// Each knows its own line of the file.
std::vector<Node> lines_in(const Node& node, std::string_view what) {
  std::vector<Node> lines;
  if (node.kind != Node::Kind::list) add_lines(node, what, lines);
  for (const Node::Ref& item : node.items) add_lines(*item, what, lines);
  return lines;
}

}  // namespace

Statement::Statement(Node::Ref line) : line_(std::move(line)) {
  Tokens tokens(line_->text, line_->origin());
  do {
    if (tokens.peek().kind != Token::Kind::name) tokens.expected("a name, as in x' = v or u = -x");
    targets_.push_back(tokens.take().text);
  } while (tokens.accept(","));
  primed_ = targets_.size() == 1 && tokens.accept("'");
  if (primed_ && tokens.at("'"))
    tokens.fail(tokens.peek(), "write a second derivative as two lines, as in x' = v and v' = ...");
  if (!tokens.accept(":=") && !tokens.accept("==")) tokens.expect("=");
  left_tokens_ = 2 * targets_.size() + (primed_ ? 1 : 0);
}

std::vector<Expression> Statement::values(const Vocabulary& names) const {
  Tokens tokens(line_->text, line_->origin());
  for (std::size_t i = 0; i < left_tokens_; ++i) tokens.take();
  std::vector<Expression> all =
      targets_.size() == 1 ? std::vector{read_sum(tokens, names)} : read_call(tokens, names);
  tokens.expect_end();
  if (all.size() != targets_.size())
    line_->fail(
        fmt::format("there are {} names on the left, but {} values", targets_.size(), all.size()));
  return all;
}

std::vector<Statement> statements_in(const Node& node, std::string_view what) {
  if (node.kind == Node::Kind::map)
    node.fail(fmt::format("{} must be a list of lines, such as - x' = v", what));
  std::vector<Statement> all;
  for (Node& line : lines_in(node, what))
    all.emplace_back(std::make_shared<const Node>(std::move(line)));
  if (all.empty()) node.fail(fmt::format("{} must have at least one line", what));
  return all;
}

std::vector<std::string> names_in(const Node& node) {
  std::vector<std::string> names;
  try {
    for (Tokens tokens(node.text, {}); tokens.peek().kind != Token::Kind::end; tokens.take()) {
      if (tokens.peek().kind == Token::Kind::name && !tokens.at("(", 1))
        names.push_back(tokens.peek().text);
    }
  } catch (const InputError&) {
    // Whoever reads the text will say what is wrong with it.
  }
  for (const Node::Ref& item : node.items)
    std::ranges::move(names_in(*item), std::back_inserter(names));
  for (const Node::Member& member : node.members) names.push_back(member.key->text);
  return names;
}

}  // namespace dodona::reach::detail
