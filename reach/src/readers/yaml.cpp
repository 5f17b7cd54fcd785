#include "yaml.hpp"

#include <algorithm>
#include <charconv>
#include <map>
#include <optional>
#include <sstream>
#include <utility>

#include <fmt/format.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/node/node.h>
#include <yaml-cpp/parser.h>

#include <dodona/reach/limits.hpp>
#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>

#include "../syntax/literals.hpp"

namespace dodona::reach::detail {
namespace {

/// Builds the tree from the parser's events. yaml-cpp's own tree takes repeated keys silently and
/// does not bound aliases.
class DocumentBuilder : public YAML::EventHandler {
public:
  DocumentBuilder(std::string_view yaml, const std::string& source)
      : yaml_(yaml), source_(std::make_shared<const std::string>(source)) {}

  Node::Ref take() { return root_ ? root_ : make(Node::Kind::null, YAML::Mark()); }

  void OnDocumentStart(const YAML::Mark& /*mark*/) override {}
  void OnDocumentEnd() override {}

  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    finish({make(Node::Kind::null, mark), anchor});
  }

  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const Origin origin = make(Node::Kind::null, mark)->origin();
    const auto known = anchors_.find(anchor);
    if (known == anchors_.end())
      throw InputError(origin, "an alias may not lie inside its own anchor");
    aliased_ += known->second.size;
    if (aliased_ > limit::aliased_values) {
      throw InputError(
          origin, fmt::format("aliases expand past the limit of {} values", limit::aliased_values));
    }
    attach(known->second);
  }

  void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                const std::string& text) override {
    auto value = make(Node::Kind::scalar, mark);
    value->text = text::repair(text);  // yaml-cpp leaves the escapes \_ and \N as bare bytes.
    value->unfolded = unfold_lines(text, text_at(mark));
    // Quotation marks from a word processor are not YAML's, and would stay in the text.
    for (const auto& [open, close] : {std::pair("“", "”"), std::pair("‘", "’")}) {
      if (text.starts_with(open) && text.ends_with(close))
        value->text = text.substr(3, text.size() - 6);
    }
    constexpr std::size_t characters_a_value = 32;
    finish({std::move(value), anchor, 1 + text.size() / characters_a_value});
  }

  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open(make(Node::Kind::list, mark), anchor);
  }
  void OnSequenceEnd() override { finish(close()); }

  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open(make(Node::Kind::map, mark), anchor);
  }
  void OnMapEnd() override {
    Built built = close();
    pair_up(*built.value);
    finish(built);
  }

private:
  struct Built {
    std::shared_ptr<Node> value;
    YAML::anchor_t anchor = YAML::NullAnchor;
    std::size_t size = 1;  ///< With aliases expanded.
    std::size_t height = 0;
  };

  /// The text of the value at `mark` and all that follows it, without its anchor.
  [[nodiscard]] std::string_view text_at(const YAML::Mark& mark) const {
    std::string_view rest =
        yaml_.substr(std::min(yaml_.size(), static_cast<std::size_t>(mark.pos)));
    while (rest.starts_with('&') || rest.starts_with('#')) {
      rest.remove_prefix(
          std::min(rest.size(), rest.find_first_of(rest[0] == '&' ? " \t\n,]}" : "\n")));
      rest.remove_prefix(std::min(rest.size(), rest.find_first_not_of(" \t\n")));
    }
    return rest;
  }

  /// A plain scalar as it was written, if that took several lines.
  static std::string unfold_lines(std::string_view folded, std::string_view written) {
    if (written.starts_with(folded)) return {};
    std::size_t end = 0;
    for (const std::string_view word : text::fields(folded)) {
      end = written.find_first_not_of(" \t\n", end);
      if (end == std::string_view::npos || !written.substr(end).starts_with(word)) return {};
      end += word.size();
    }
    return std::string(written.substr(0, end));
  }

  std::shared_ptr<Node> make(Node::Kind kind, const YAML::Mark& mark) {
    auto value = std::make_shared<Node>();
    value->kind = kind;
    value->source = source_;
    value->line = static_cast<std::size_t>(mark.line) + 1;
    // YAML would take the "!" of "!p" or "! F[0,3] p" for a tag, and silently drop the negation.
    const std::string_view rest = text_at(mark);
    if (rest.starts_with('!') && !rest.starts_with("!!float") && !rest.starts_with("!!int") &&
        !rest.starts_with("!!str")) {
      value->fail("YAML reads a leading ! as a tag; put the whole value in quotes");
    }
    return value;
  }

  static void require_depth(std::size_t depth, const Node& where) {
    if (depth > limit::nesting)
      where.fail(fmt::format("nested deeper than the limit of {}", limit::nesting));
  }

  void open(std::shared_ptr<Node> value, YAML::anchor_t anchor) {
    require_depth(open_.size() + 1, *value);
    open_.push_back({std::move(value), anchor});
  }

  Built close() {
    Built built = std::move(open_.back());
    open_.pop_back();
    return built;
  }

  void finish(const Built& built) {
    if (built.anchor != YAML::NullAnchor) anchors_[built.anchor] = built;
    attach(built);
  }

  void attach(const Built& built) {
    if (!open_.empty()) {
      require_depth(open_.size() + built.height, *built.value);
      open_.back().value->items.push_back(built.value);
      open_.back().size += built.size;
      open_.back().height = std::max(open_.back().height, built.height + 1);
    } else if (built.value->kind != Node::Kind::null) {
      if (root_) built.value->fail("a second document begins here; a file holds one model");
      root_ = built.value;
    }
  }

  /// Turns alternating keys and values into members, and carries out merge keys.
  static void pair_up(Node& map) {
    std::map<std::string, std::size_t> lines;
    std::vector<Node::Ref> merged;
    const std::vector<Node::Ref> items = std::exchange(map.items, {});
    for (std::size_t i = 0; i + 1 < items.size(); i += 2) {
      const Node& key = *items[i];
      const auto [earlier, added] = lines.try_emplace(key.as_text("a key"), key.line);
      if (!added) {
        key.fail(fmt::format("the key {} is repeated; it first stands on line {}",
                             text::quote(key.text), earlier->second));
      }
      if (key.text != "<<") {
        map.members.push_back({items[i], items[i + 1]});
      } else {
        merged = items[i + 1]->kind == Node::Kind::list ? items[i + 1]->items
                                                        : std::vector{items[i + 1]};
      }
    }
    for (const Node::Ref& other : merged) {
      for (const Node::Member& member : other->as_map("what << merges")) {
        if (lines.try_emplace(member.key->text).second) map.members.push_back(member);
      }
    }
  }

  std::string_view yaml_;
  std::shared_ptr<const std::string> source_;
  std::vector<Built> open_;
  std::map<YAML::anchor_t, Built> anchors_;
  std::size_t aliased_ = 0;
  Node::Ref root_;
};

/// YAML lacks two things that JSON has: indenting with tabs, and escapes in surrogate pairs.
std::string json_as_yaml(std::string_view json) {
  const auto surrogate = [&](std::size_t at, unsigned first) -> std::optional<unsigned> {
    unsigned unit = 0;
    if (json.size() < at + 6 || json.substr(at, 2) != "\\u") return std::nullopt;
    std::from_chars(&json[at + 2], &json[at + 5] + 1, unit, 16);
    return (unit & 0xFC00U) == first ? std::optional(unit & 0x3FFU) : std::nullopt;
  };
  std::string yaml;
  for (std::size_t at = 0; at < json.size(); ++at) {
    const auto high = surrogate(at, 0xD800);
    if (const auto low = high ? surrogate(at + 6, 0xDC00) : std::nullopt) {
      yaml += fmt::format("\\U{:08X}", 0x10000 + (high.value_or(0) << 10U | *low));
      at += 11;
    } else if (json.substr(at, 2) == "\\\\") {
      yaml += json.substr(at++, 2);
    } else {
      yaml += json[at] == '\t' ? ' ' : json[at];
    }
  }
  return yaml;
}

/// Why the line with a syntax error may have it, in the terms of a model file.
std::string hint_for(std::string_view yaml, std::size_t line) {
  const auto lines = text::split(yaml, '\n');
  const std::string_view text = line <= lines.size() ? lines[line - 1] : "";
  if (text.find('\t') != std::string_view::npos) return "; indent with spaces, not tabs";
  if (text.find(": !") != std::string_view::npos)
    return "; put a value that begins with ! in quotes";
  return "";
}

/// Throws YAML::Exception on a syntax error.
Node::Ref build_document(const std::string& yaml, const std::string& source) {
  DocumentBuilder builder(yaml, source);
  std::istringstream in(yaml);
  YAML::Parser parser(in);
  // On some malformed text yaml-cpp reports empty documents without end.
  constexpr int most_documents = 8;
  for (int i = 0; parser.HandleNextDocument(builder); ++i) {
    if (i == most_documents)
      throw InputError({source}, "not valid YAML: stray text after the model");
  }
  return builder.take();
}

}  // namespace

Node::Ref parse_document(std::string_view yaml, const std::string& source) {
  std::string clean = text::replace_all(yaml, "\u00A0", " ");
  if (text::trim(clean).starts_with('{')) clean = json_as_yaml(clean);
  clean = quote_pasted_matrices(clean);
  try {
    return build_document(clean, source);
  } catch (const YAML::Exception& error) {
    const auto line = static_cast<std::size_t>(std::max(error.mark.line, 0)) + 1;
    throw InputError({source, line}, "not valid YAML: " + error.msg + hint_for(clean, line));
  }
}

}  // namespace dodona::reach::detail
