#include "node.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>

#include "../syntax/literals.hpp"

namespace dodona::reach::detail {
namespace {

/// For a key that other tools have, what to write in its place; otherwise null.
const char* advice_on(std::string_view key) {
  const std::string lower = text::lowercase(key);
  const auto is_among = [&](std::initializer_list<std::string_view> words) {
    return std::ranges::count(words, lower) > 0;
  };
  if (lower.find("delay") != std::string::npos || is_among({"dead_time", "deadtime", "lag"})) {
    return "only a controller has a delay, under its own key; in a plant, add a state for each "
           "step "
           "of it or the states of its Padé approximant, and before a jump a clock";
  }
  if (lower.starts_with("ellips") || is_among({"shape", "shape_matrix", "radius", "ball"}))
    return no_ellipsoids;
  return nullptr;
}

}  // namespace

Node Node::empty(Kind kind, const std::string& place) {
  return {kind, {}, {}, {}, {}, std::make_shared<const std::string>(place)};
}

Node::Ref Node::of(std::string text, const std::string& place) {
  Node node = empty(Kind::scalar, place);
  node.text = std::move(text);
  return std::make_shared<const Node>(std::move(node));
}

void Node::replace(const std::string& key, const Ref& value) {
  const auto found =
      std::ranges::find(members, key, [](const Member& one) { return one.key->text; });
  if (found == members.end()) {
    if (value) members.push_back({of(key, *value->source), value});
  } else if (value) {
    found->value = value;
  } else {
    members.erase(found);
  }
}

void Node::replace_within(const std::string& outer, const std::string& key, const Ref& value) {
  const Node* old = find(outer);
  Node map = old != nullptr ? *old : empty(Kind::map, *value->source);
  static_cast<void>(map.as_map(outer));
  map.replace(key, value);
  replace(outer, std::make_shared<const Node>(std::move(map)));
}

const Node* Node::find(std::string_view key) const {
  for (const Member& member : members) {
    if (member.key->text == key)
      return member.value->kind == Kind::null ? nullptr : member.value.get();
  }
  return nullptr;
}

const Node& Node::require(std::string_view key, std::string_view hint) const {
  const Node* value = find(key);
  if (value == nullptr) fail(fmt::format("the key '{}' is missing: {}", key, hint));
  return *value;
}

void Node::allow_only(const std::vector<std::string>& keys, std::string_view what) const {
  for (const Member& member : as_map(what)) {
    const std::string& key = member.key->text;
    if (std::ranges::count(keys, key) > 0) continue;
    if (const char* advice = advice_on(key)) member.key->fail(advice);
    member.key->fail(
        fmt::format("unknown key {} in {}{}", text::quote(key), what, text::suggest(key, keys)));
  }
}

const std::vector<Node::Member>& Node::as_map(std::string_view what) const {
  if (kind != Kind::map) fail(fmt::format("{} must be a map of keys and values", what));
  return members;
}

const std::vector<Node::Ref>& Node::as_list(std::string_view what) const {
  if (kind != Kind::list) fail(fmt::format("{} must be a list", what));
  return items;
}

const std::string& Node::as_text(std::string_view what) const {
  if (kind != Kind::scalar) fail(fmt::format("{} must be a single value", what));
  return text;
}

const std::string& Node::as_name() const {
  if (!can_spell(as_text("a name"))) fail(unspellable);
  return text;
}

double Node::as_number(std::string_view what, const Vocabulary& constants) const {
  return finite_number(as_text(what), what, origin(), constants);
}

std::size_t Node::as_count(std::string_view what, std::size_t most,
                           const Vocabulary& constants) const {
  const double value = as_number(what, constants);
  if (value < 0 || value != std::floor(value)) {
    fail(fmt::format("{} must be a whole number of 0 or more, not {}", what, text::quote(text)));
  }
  if (value > static_cast<double>(most))
    fail(fmt::format("{} is {}, above the limit of {}", what, text, most));
  return static_cast<std::size_t>(value);
}

Node::Ref Node::as_tolerance(std::string_view what, Semantics semantics) const {
  if (semantics == Semantics::before_0_4) return nullptr;
  const Node& lone = items.size() == 1 ? *items[0] : *this;
  // MATLAB's "[-2 -1]" has a space before its sign only.
  const bool two_cells = &lone != this && cells_in(lone.text).size() == 2;
  if (const auto range = dashed_range(lone.text); range && !two_cells) {
    fail(fmt::format("{} in {} could be a range or a subtraction; write [{}, {}] for the range",
                     text::quote(lone.text), what, range->low, range->high));
  }
  const auto ends = tolerance_in(lone.text);
  if (!ends) return nullptr;
  Node range{Kind::list, {}, {}, {}, {}, source, line};
  for (const std::string& end : *ends)
    range.items.push_back(
        std::make_shared<const Node>(Node{Kind::scalar, end, {}, {}, {}, source, line}));
  return std::make_shared<const Node>(std::move(range));
}

std::size_t Node::as_choice(std::string_view what, const std::vector<std::string>& choices) const {
  const auto found = std::ranges::find(choices, text::lowercase(text::trim(as_text(what))));
  if (found == choices.end()) {
    fail(fmt::format("{} cannot be {}{}", what, text::quote(text), text::suggest(text, choices)));
  }
  return static_cast<std::size_t>(found - choices.begin());
}

}  // namespace dodona::reach::detail
