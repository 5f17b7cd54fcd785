#pragma once

#include <charconv>
#include <istream>
#include <ostream>
#include <string>
#include <utility>
#include <vector>

#include <dodona/dd/diagram.hpp>

namespace dodona::dd {
namespace detail {

inline constexpr std::size_t storage_version = 1;

/// The tokens of a saved diagram. Nothing is allocated on the word of a count in the file.
class SavedTokens {
public:
  explicit SavedTokens(std::istream& in) : in_(in) {}

  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError("not a sound saved diagram: at item " + std::to_string(read_) + ", " + cause);
  }

  void expect(const std::string& keyword) {
    if (!next().ends_with(keyword)) fail("'" + keyword + "' should stand");  // A BOM may lead.
  }

  std::size_t number() { return parse(next()); }

  NodeId edge() {
    const std::string token = next();
    return token == "-" ? no_node : NodeId{parse(token)};
  }

private:
  std::string next() {
    std::string token;
    ++read_;
    if (!(in_ >> token)) fail("the text ends early");
    return token;
  }

  [[nodiscard]] std::size_t parse(const std::string& token) const {
    std::uint32_t value = 0;
    const auto [end, error] = std::from_chars(token.data(), token.data() + token.size(), value);
    if (error != std::errc{} || *end != '\0') fail("a number should stand");
    return value;
  }

  std::istream& in_;
  std::size_t read_ = 0;
};

}  // namespace detail

/// Writes versioned text: a header, then a line for each level with its variable, its number of
/// nodes and their edges, where "-" is the false terminal.
inline void save(std::ostream& out, const Diagram& diagram) {
  using std::to_string;  // Unlike <<, it ignores the stream's locale.
  const auto edge = [](NodeId node) { return node == no_node ? "-" : to_string(node); };
  out << "dodona-diagram " << to_string(detail::storage_version) << "\nvariables "
      << to_string(diagram.variable_count()) << " root " << edge(diagram.root()) << '\n';
  for (Level level; level < diagram.variable_count(); ++level) {
    out << to_string(diagram.order()[level]) << ' ' << to_string(diagram.nodes(level).size());
    for (const Node node : diagram.nodes(level)) {
      out << "  " << edge(node.low) << ' ' << edge(node.high);
    }
    out << '\n';
  }
  out << "end\n";
}

/// Reads what save wrote. Throws InputError on damaged text or a newer version.
inline Diagram load(std::istream& in) {
  detail::SavedTokens tokens(in);
  tokens.expect("dodona-diagram");
  if (const std::size_t version = tokens.number(); version != detail::storage_version) {
    tokens.fail("version " + std::to_string(version) + " needs a newer Dodona");
  }
  tokens.expect("variables");
  const std::size_t count = tokens.number();
  tokens.expect("root");
  const NodeId root = tokens.edge();
  std::vector<std::size_t> variables;
  Layers layers;
  while (layers.size() < count) {
    variables.push_back(tokens.number());
    auto& level = layers.emplace_back();
    for (std::size_t left = tokens.number(); left > 0; --left) {
      level.push_back({tokens.edge(), tokens.edge()});
    }
  }
  tokens.expect("end");
  try {
    return {Order(variables), std::move(layers), root, Reduction::none};
  } catch (const std::invalid_argument& error) {
    tokens.fail(error.what());
  }
}

}  // namespace dodona::dd
