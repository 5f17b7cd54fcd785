#include "automaton.hpp"

#include <algorithm>

#include <fmt/format.h>

#include <dodona/reach/limits.hpp>
#include <dodona/text/scan.hpp>

namespace dodona::reach::detail {
namespace {

class AutomatonEvaluator {
public:
  AutomatonEvaluator(const Node& root, const Vocabulary& vocabulary, Model& model)
      : root_(root), vocabulary_(vocabulary), model_(model) {}

  void read(const std::vector<ModeSource>& modes) {
    for (std::size_t i = 0; i < modes.size(); ++i) {
      Mode& mode = model_.modes[i];
      mode.invariant = predicate(modes[i].find("invariant"), "invariant");
      if (model_.expand(mode.invariant).uses(Symbol::Kind::input)) {
        modes[i]
            .find("invariant")
            ->fail("an invariant may not read an input; use input_constraint");
      }
      mode.input_constraint = predicate(modes[i].find("input_constraint"), "input_constraint");
      const Node* terminal = modes[i].find("terminal");
      mode.terminal =
          terminal != nullptr && terminal->as_choice("terminal", {"false", "true"}) == 1;
    }
    if (modes.size() > 1 || root_.find("initial_mode") != nullptr)
      read_starts(root_.require("initial_mode", "say in which mode executions begin"));
    if (const Node* jumps = root_.find("jumps"))
      model_.jumps = jumps->as_choice("jumps", {"sampled", "crossing"}) == 1 ? Jumps::crossing
                                                                             : Jumps::sampled;
    const Node* transitions = root_.find("transitions");
    if (transitions == nullptr) return;
    for (const Node::Ref& item : transitions->as_list("transitions")) {
      item->allow_only({"from", "to", "guard", "reset", "urgent"}, "a transition");
      const Node* reset = item->find("reset");
      model_.transitions.push_back(
          {mode_named(item->require("from", "name a mode")),
           mode_named(item->require("to", "name a mode")), predicate(item->find("guard"), "guard"),
           reset != nullptr ? read_reset(*reset, vocabulary_, model_) : std::vector<Assignment>{}});
      if (const Node* urgent = item->find("urgent"))
        model_.transitions.back().urgent = urgent->as_choice("urgent", {"false", "true"}) == 1;
    }
  }

private:
  [[nodiscard]] Predicate predicate(const Node* value, std::string_view what) const {
    return read_predicate(value, what, vocabulary_);
  }

  [[nodiscard]] ModeId mode_named(const Node& value) const {
    try {
      return vocabulary_.location("", value.as_text("a mode")).mode;
    } catch (const InputError& error) {
      if (value.kind != Node::Kind::scalar) throw;
      value.fail(error.what());
    }
  }

  /// A mode, a list of modes, or a map from modes to the initial states that begin in them.
  void read_starts(const Node& value) {
    const auto add = [&](const Node& name, const Node* condition) {
      const ModeId mode = mode_named(name);
      if (std::ranges::count(model_.starts, mode, &Start::mode) > 0)
        name.fail("this mode is listed twice");
      model_.starts.push_back({mode, predicate(condition, "the condition of an initial mode")});
    };
    for (const Node::Ref& item : value.items) add(*item, nullptr);
    for (const auto& member : value.members) add(*member.key, value.find(member.key->text));
    model_.initial_mode = model_.starts.empty() ? mode_named(value) : model_.starts[0].mode;
  }

  const Node& root_;
  const Vocabulary& vocabulary_;
  Model& model_;
};

}  // namespace

std::vector<ModeSource> mode_sources(const Node& root) {
  const Node* modes = root.find("modes");
  if (modes == nullptr) return {{"main", &root, &root}};
  if (modes->as_map("modes").empty() || modes->members.size() > limit::modes) {
    modes->fail(fmt::format("there must be from 1 to {} modes", limit::modes));
  }
  std::vector<ModeSource> sources;
  for (const auto& [key, value] : modes->members) {
    if (value->kind != Node::Kind::null) {
      value->allow_only({"equations", "A", "B", "c", "invariant", "input_constraint", "terminal"},
                        "the mode " + text::quote(key->text));
    }
    sources.push_back({key->as_name(), value.get(), &root});
  }
  return sources;
}

Predicate read_predicate(const Node* value, std::string_view what, const Vocabulary& vocabulary) {
  if (value == nullptr) return {};
  if (value->kind != Node::Kind::list)
    return parse_predicate(value->as_text(what), vocabulary, value->origin());
  Predicate all;
  for (const Node::Ref& item : value->items)
    all.parts.push_back(read_predicate(item.get(), what, vocabulary));
  return all;
}

std::size_t position_among(const std::vector<std::string>& names, const Node& key,
                           std::string_view noun) {
  const auto found = std::ranges::find(names, key.text);
  if (found == names.end())
    key.fail(fmt::format("unknown {} {}{}", noun, text::quote(key.text),
                         text::suggest(key.text, names)));
  return static_cast<std::size_t>(found - names.begin());
}

std::vector<Assignment> read_reset(const Node& reset, const Vocabulary& vocabulary,
                                   const Model& model) {
  std::vector<Assignment> result;
  for (const auto& [key, value] : reset.as_map("reset")) {
    result.push_back({position_among(model.states, *key, "state"),
                      parse_expression(value->as_text("a reset"), vocabulary, value->origin())});
  }
  return result;
}

void read_automaton(const Node& root, const std::vector<ModeSource>& modes,
                    const Vocabulary& vocabulary, Model& model) {
  AutomatonEvaluator(root, vocabulary, model).read(modes);
}

}  // namespace dodona::reach::detail
