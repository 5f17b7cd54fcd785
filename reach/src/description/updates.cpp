#include "updates.hpp"

#include <algorithm>

#include <dodona/reach/limits.hpp>
#include <dodona/text/scan.hpp>

#include "automaton.hpp"
#include "controller.hpp"

namespace dodona::reach::detail {
namespace {

Update read_update(const Node& node, Vocabulary names, const Model& model) {
  node.allow_only({"every", "from", "kinks", "reset"}, "an update");
  Update update{node.require("every", "give a number of steps").as_count("every", SIZE_MAX),
                node.require("from", "give a step").as_count("from", SIZE_MAX)};
  names.value = [&, other = std::move(names.value)](const std::string& name) {
    const auto number = name.starts_with('#') ? text::parse_count(name.substr(1)) : std::nullopt;
    if (!number || *number == 0 || *number > update.kinks.size()) return other(name);
    return std::optional(Expression::of({Symbol::Kind::kink, *number - 1}));
  };
  const auto expression = [&](const Node& text) {
    return parse_expression(text.as_text("a kink"), names, text.origin());
  };
  if (const Node* kinks = node.find("kinks")) {
    for (const Node::Ref& kink : kinks->as_list("kinks")) {
      const std::vector<Node::Ref>& parts = kink->as_list("a kink");
      if (parts.empty() || parts.size() > 2)
        kink->fail("a kink is [argument] or [argument, gated]");
      update.kinks.push_back({expression(*parts[0]), parts.size() == 2
                                                         ? std::optional(expression(*parts[1]))
                                                         : std::nullopt});
    }
  }
  update.reset = read_reset(node.require("reset", "give the states that it sets"), names, model);
  return update;
}

InputKind read_kind(const Node& node, const Vocabulary& constants, const Model& model) {
  using Shape = InputKind::Shape;
  if (node.kind != Node::Kind::map) {
    if (node.text == "rate" || node.text == "pulse")
      node.fail("give its size too, as in {rate: 0.5} or {pulse: 0.6s}");
    return {std::array{Shape::varying, Shape::limited, Shape::step}.at(
        node.as_choice("input_mode", {"varying", "constant", "step"}))};
  }
  node.allow_only({"rate", "pulse"}, "the kind of an input");
  if (node.members.size() != 1) node.fail("an input has one kind: a rate or a pulse");
  const Node& size = *node.members[0].value;
  if (node.members[0].key->text == "pulse") {
    const std::size_t steps = whole_steps(size, "the pulse", model, constants);
    if (steps == 0) size.fail("a pulse must last a step or more");
    return {Shape::pulse, 0, steps};
  }
  const double rate = size.as_number("rate", constants);
  if (rate < 0) size.fail("a rate must be 0 or more");
  return {Shape::limited, rate};
}

}  // namespace

void read_updates(const Node& root, const Vocabulary& names, Model& model) {
  if (const Node* updates = root.find("updates")) {
    for (const Node::Ref& item : updates->as_list("updates"))
      model.updates.push_back(read_update(*item, names, model));
  }
  const Node* signals = root.find("signals");
  if (signals == nullptr) return;
  for (const auto& [key, value] : signals->as_map("signals")) {
    Signal& signal =
        model.signals.emplace_back(Signal{position_among(model.states, *key, "state")});
    if (value->as_list("the limits of a signal").size() == 2)
      signal.limits = {value->items[0]->as_number("a limit"),
                       value->items[1]->as_number("a limit")};
  }
}

void read_input_kinds(const Node& node, const Vocabulary& constants, Model& model) {
  const auto is_size = [&](const Node::Member& member) {
    const std::string& key = member.key->text;
    return (key == "rate" || key == "pulse") && std::ranges::count(model.inputs, key) == 0;
  };
  std::vector<InputKind> kinds(std::max<std::size_t>(model.inputs.size(), 1));
  if (node.kind != Node::Kind::map || std::ranges::any_of(node.members, is_size)) {
    std::ranges::fill(kinds, read_kind(node, constants, model));
  } else {
    for (const auto& [key, value] : node.members)
      kinds[position_among(model.inputs, *key, "input")] = read_kind(*value, constants, model);
  }
  const auto all_are = [&](InputKind::Shape shape) {
    return std::ranges::count(kinds, InputKind{shape}) == std::ssize(kinds);
  };
  if (all_are(InputKind::Shape::limited)) {
    model.input_mode = InputMode::constant;
  } else if (!all_are(InputKind::Shape::varying) && !model.inputs.empty()) {
    model.input_kinds = std::move(kinds);
  }
}

}  // namespace dodona::reach::detail
