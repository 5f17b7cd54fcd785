#pragma once

#include <deque>
#include <map>
#include <set>

#include "automaton.hpp"
#include "statements.hpp"

namespace dodona::reach::detail {

/// A plant that is given by `equations`. A mode's lines replace those of the model, one by one.
class Equations {
public:
  static bool stand_in(const std::vector<ModeSource>& modes);
  Equations(const Node& root, const std::vector<ModeSource>& modes);

  /// The first line for each state.
  [[nodiscard]] const std::vector<const Statement*>& states() const { return states_; }
  /// Whether some line has this name in it.
  [[nodiscard]] bool mention(const std::string& name) const { return mentioned_.contains(name); }

  /// Gives `model` its modes and outputs, and returns how far the first mode's entries may be off.
  /// Its first states are those of the equations, and any others are held. What has a kink becomes
  /// one more state, which an update sets at each step.
  Dynamics evaluate(Model& model, const Vocabulary& names);
  /// `names`, and before them the outputs, worked out anew under those.
  [[nodiscard]] Vocabulary with_outputs(const Vocabulary& names) const;

private:
  /// By name, which ends in a prime for a derivative.
  using Lines = std::map<std::string, const Statement*>;
  class Resolver;

  void add_lines(const Node* node, Lines& lines);
  void add_outputs(std::vector<Resolver>& resolvers, Model& model, Update& update);

  std::vector<ModeSource> modes_;
  std::deque<Statement> statements_;
  std::vector<Lines> lines_;  ///< By mode.
  std::vector<const Statement*> states_;
  std::set<std::string> mentioned_;
  Lines outputs_;
};

/// The inputs of a plant that is given by equations: the names in its `input_set`.
std::vector<std::string> inputs_named(const Node& root, const Vocabulary& constants);

}  // namespace dodona::reach::detail
