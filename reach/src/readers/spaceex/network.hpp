#pragma once

#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include <dodona/text/decode.hpp>

#include "config.hpp"

namespace dodona::reach::detail::spaceex {

struct Scope;

/// What a component's parameter stands for in one instance.
struct Binding {
  std::optional<std::size_t> variable{};  ///< One of the network's, or else:
  Snippet formula{};                      ///< text to be read in `scope`.
  std::shared_ptr<const Scope> scope{};
};

struct Scope {
  std::map<std::string, Binding> reals;
  std::map<std::string, std::string> labels;  ///< To names that are unique in the network.
  std::string prefix;                         ///< Of its local names.
};

struct Location {
  std::string name;
  Snippet invariant;
  Snippet flow;

  /// Whether no time passes here.
  [[nodiscard]] bool halts() const { return text::trim(flow.text) == "false"; }
};

struct Edge {
  std::size_t source = 0;
  std::size_t target = 0;
  std::string label;  ///< Unique in the network; empty if there is none.
  Snippet guard;
  Snippet assignment;
  bool urgent = false;
};

/// One use of a base component.
struct Instance {
  std::string name;
  std::shared_ptr<const Scope> scope;
  std::vector<Location> locations;
  std::vector<Edge> edges;
};

struct NetworkVariable {
  std::string name;  ///< A local one has its instance's name and a dot in front.
  bool constant = false;
  Origin origin;
};

/// A SpaceEx system with its binds and maps resolved, and its expressions still as text.
struct Network {
  std::vector<NetworkVariable> variables;
  std::vector<Instance> instances;
  std::vector<std::string> warnings;
};

Network read_network(const std::string& xml, const std::string& source, const Snippet& system);

}  // namespace dodona::reach::detail::spaceex
