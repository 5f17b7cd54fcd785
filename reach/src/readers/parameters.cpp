#include "parameters.hpp"

#include <algorithm>

#include <fmt/core.h>

#include <dodona/text/scan.hpp>

namespace dodona::reach::detail {

Parameters::Parameters(const Value* map, const std::map<std::string, std::string>& set) {
  const std::vector<Value::Member> none;
  const std::vector<Value::Member>& members = map == nullptr ? none : map->as_map("parameters");
  std::vector<std::string> names;
  names.reserve(members.size());
  for (const Value::Member& member : members) names.push_back(member.key->as_name());
  for (const auto& [name, given] : set) {
    if (std::ranges::count(names, name) > 0) continue;
    throw InputError(
        {option_named("set")},
        "unknown parameter " + text::quote(name) +
            (names.empty() ? "; the model has no key 'parameters'" : text::suggest(name, names)));
  }
  for (const auto& [key, value] : members) {
    const std::string what = "the parameter " + text::quote(key->text);
    const auto given = set.find(key->text);
    values_.push_back(
        {key->text, given == set.end()
                        ? value->as_number(what, constants())
                        : finite_number(given->second, what, {option_named("set")}, constants())});
    if (given != set.end()) unread_->insert(key->text);
  }
}

Vocabulary Parameters::constants() const {
  Vocabulary names = constants_of(values_);
  names.value = [known = names.value, unread = unread_](const std::string& name) {
    unread->erase(name);
    return known(name);
  };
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
