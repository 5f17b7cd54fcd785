#pragma once

#include <ostream>
#include <string>
#include <string_view>
#include <vector>

#include <dodona/dd/diagram.hpp>

namespace dodona::dd {
namespace detail {

/// A Graphviz string that shows `text` as it is.
inline std::string dot_string(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') quoted += '\\';
    if (c == '&') {
      quoted += "&amp;";
    } else {
      quoted += static_cast<unsigned char>(c) < ' ' ? ' ' : c;
    }
  }
  return quoted + '"';
}

}  // namespace detail

struct DotOptions {
  std::string title;
  std::vector<std::string> labels;  ///< By variable; by default x1, x2, ...
  bool false_edges = true;
};

/// Writes Graphviz. As in the paper, 1-edges are solid and 0-edges are dashed.
inline void write_dot(std::ostream& out, const Diagram& diagram, const DotOptions& options = {}) {
  const auto name = [&](Level level, NodeId node) -> std::string {
    if (node == no_node) return "t0";
    if (level == diagram.variable_count()) return "t1";
    return "n" + std::to_string(level) + "_" + std::to_string(node);
  };
  out << "digraph diagram {\n  label=" << detail::dot_string(options.title) << ";\n"
      << "  {rank=same; t0 [shape=box, label=\"0\"]; t1 [shape=box, label=\"1\"];}\n";
  for (Level level; level < diagram.variable_count(); ++level) {
    const Variable variable = diagram.order()[level];
    const std::string label = detail::dot_string(
        options.labels.empty() ? "x" + std::to_string(variable + 1) : options.labels.at(variable));
    for (NodeId node; node < diagram.nodes(level).size(); ++node) {
      out << "  " << name(level, node) << " [label=" << label << "];\n";
      for (const bool value : {false, true}) {
        const NodeId child = diagram.child(level, node, value);
        if (child == no_node && !options.false_edges) continue;
        out << "  " << name(level, node) << " -> " << name(level.next(), child)
            << " [style=" << (value ? "solid" : "dashed")
            << (child == no_node ? ", color=gray" : "") << "];\n";
      }
    }
  }
  out << "}\n";
}

}  // namespace dodona::dd
