#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <map>
#include <ostream>
#include <set>
#include <string>
#include <vector>

#include <dodona/dd/detail/store/dddmp_reader.hpp>
#include <dodona/dd/fold.hpp>

namespace dodona::dd {
namespace detail {

/// A diagram in CUDD's form: node 1 is the only terminal, a negative id is a complemented edge,
/// and no 1-edge is complemented.
struct ComplementedDiagram {
  std::vector<std::array<std::int64_t, 3>> nodes;  ///< Level, 1-edge, 0-edge; ids count from 2.
  std::vector<bool> tested;                        ///< By level.
  std::int64_t root;

  explicit ComplementedDiagram(const Diagram& diagram) : tested(diagram.variable_count()) {
    std::map<std::array<std::int64_t, 3>, std::int64_t> ids;
    const auto make = [&](Variable variable, std::int64_t low, std::int64_t high) {
      if (low == high) return low;
      const std::size_t level = diagram.order().level_of(variable);
      const std::int64_t sign = high < 0 ? -1 : 1;
      const auto [entry, added] = ids.try_emplace(
          {static_cast<std::int64_t>(level), sign * high, sign * low}, std::ssize(nodes) + 2);
      if (added) nodes.push_back(entry->first);
      tested[level] = true;
      return sign * entry->second;
    };
    root = fold(diagram, std::int64_t{-1}, std::int64_t{1}, make);
  }
};

/// A name for each of `count` variables, as readers need them: one short word, unlike all others.
inline std::vector<std::string> dddmp_names(std::vector<std::string> names, std::size_t count) {
  constexpr std::size_t longest = 400;  // CUDD reads each into 500 bytes.
  names.resize(count);
  std::set<std::string> taken;
  for (std::size_t number = 1; std::string & name : names) {
    std::ranges::replace_if(
        name, [](unsigned char c) { return c <= ' ' || c == 0x7F; }, '_');
    if (name.empty() || name.size() > longest) name = "x" + std::to_string(number);
    while (!taken.insert(name).second) name += "_" + std::to_string(number);
    ++number;
  }
  return names;
}

}  // namespace detail

/// Writes DDDMP 2.0 text, which CUDD and OxiDD read. Variable v has id v, and the name `labels[v]`
/// with its spaces as underscores, or else x(v+1).
inline void write_dddmp(std::ostream& out, const Diagram& diagram,
                        const std::vector<std::string>& labels = {}) {
  using std::to_string;
  const std::vector<std::string> called = detail::dddmp_names(labels, diagram.variable_count());
  const detail::ComplementedDiagram bdd(diagram);
  const Order& order = diagram.order();
  std::string ordered_names;
  std::vector<std::size_t> support_rank;  // A node names its level by its rank among tested ones.
  std::size_t support = 0;
  for (Level level; level < order.size(); ++level) {
    ordered_names += " " + called[order[level]];
    support_rank.push_back(support);
    if (bdd.tested[level]) ++support;
  }
  std::string names;
  std::string ids;
  std::string levels;
  for (Variable variable; variable < order.size(); ++variable) {
    if (!bdd.tested[order.level_of(variable)]) continue;
    names += " " + called[variable];
    ids += " " + to_string(variable);
    levels += " " + to_string(order.level_of(variable));
  }

  out << ".ver DDDMP-2.0\n.mode A\n.varinfo 4\n.nnodes " << to_string(bdd.nodes.size() + 1)
      << "\n.nvars " << to_string(order.size()) << "\n.nsuppvars " << to_string(support);
  if (support > 0) out << "\n.suppvarnames" << names << "\n.orderedvarnames" << ordered_names;
  out << "\n.ids" << ids << "\n.permids" << levels << "\n.nroots 1\n.rootids "
      << to_string(bdd.root) << "\n.nodes\n1 1 0 0\n";
  std::size_t id = 1;
  for (const auto& [level, high, low] : bdd.nodes) {
    out << to_string(++id) << ' ' << to_string(support_rank[static_cast<std::size_t>(level)]) << ' '
        << to_string(high) << ' ' << to_string(low) << '\n';
  }
  out << ".end\n";
}

struct NamedDiagram {
  Diagram diagram;
  std::vector<std::string> names;  ///< By variable.
};

/// Reads a BDD in DDDMP, text or binary, in the file's own order. The variable with id v is
/// variable v. A file with several roots needs `root`, from 0. Throws InputError, which names
/// `source` and the line.
inline NamedDiagram parse_dddmp(std::string_view content, const std::string& source = "DDDMP",
                                std::optional<std::size_t> root = {}, const Limits& limits = {}) {
  detail::DddmpReader reader(content, source);
  return {reader.read(root, limits), reader.names()};
}

}  // namespace dodona::dd
