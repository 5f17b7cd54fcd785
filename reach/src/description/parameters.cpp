#include "parameters.hpp"

#include <algorithm>

#include <fmt/format.h>

#include <dodona/reach/limits.hpp>
#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>

#include "../numbers/folding.hpp"
#include "../syntax/noise.hpp"

namespace dodona::reach::detail {

Parameters::Parameters(const Node* map, const std::vector<std::string>& set, const Cell* cell,
                       Vocabulary rules)
    : cell_(cell), rules_(std::move(rules)) {
  if (map == nullptr) return;
  for (const auto& [key, value] : map->as_map("parameters")) {
    add(key->as_name(), *value);
    if (std::ranges::count(set, key->text) > 0) unread_->insert(key->text);
  }
}

void Parameters::add(const std::string& name, const Node& value) {
  const std::string what = "the parameter " + text::quote(name);
  if (const Node::Ref range = value.as_tolerance(what, rules_.semantics)) return add(name, *range);
  if (value.kind != Node::Kind::list) {
    const Expression meaning = cell_ != nullptr && !text::parse_number(value.text)
                                   ? parse_expression(value.text, constants(), value.origin())
                                   : Expression{{}, value.as_number(what, constants())};
    values_.push_back({name, meaning.constant});
    meanings_[name] = meaning;
    return;
  }
  if (value.items.size() != 2) value.fail(what + " must be a number, or a range [low, high]");
  const lp::Interval range{value.items[0]->as_number(what, constants()),
                           value.items[1]->as_number(what, constants())};
  if (range.low > range.high)
    value.fail(
        fmt::format("the range of {} is empty: {} is above {}", what, range.low, range.high));
  values_.push_back({name, quotient(fold(range.low, 1, range.high), 2)});
  meanings_[name] = {{}, values_.back().value};
  if (range.low == range.high) return;
  values_.back().range = range;
  if (cell_ != nullptr) meanings_[name] = cell_->noise.within(cell_->sides[ranges_]);
  if (++ranges_ > limit::ranges)
    value.fail(fmt::format("at most {} parameters may have a range", limit::ranges));
}

Vocabulary Parameters::constants() const {
  Vocabulary names = rules_;
  names.names = constants_of(values_).names;
  names.value = [meanings = meanings_, unread = unread_](const std::string& name) {
    unread->erase(name);
    const auto found = meanings.find(name);
    return found == meanings.end() ? std::nullopt : std::optional(found->second);
  };
  if (cell_ != nullptr) names.noise = &cell_->noise;
  return names;
}

std::vector<std::string> Parameters::warnings(const std::string& formula) const {
  std::set<std::string> unread = *unread_;
  for (Tokens tokens(formula, {}); tokens.peek().kind != Token::Kind::end;)
    unread.erase(tokens.take().text);
  std::vector<std::string> found;
  found.reserve(unread.size());
  for (const std::string& name : unread)
    found.push_back(
        fmt::format("the parameter {} is set, but nothing reads it", text::quote(name)));
  return found;
}

}  // namespace dodona::reach::detail
