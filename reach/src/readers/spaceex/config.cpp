#include "config.hpp"

#include <utility>

#include <fmt/format.h>

#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>

namespace dodona::reach::detail::spaceex {

Config::Config(std::string_view content, std::string name) : name_(std::move(name)) {
  std::string plain = text::replace_all(content, "\u00A0", " ");
  for (const char* curly : {"“", "”"}) plain = text::replace_all(plain, curly, "\"");
  const auto lines = text::split(plain, '\n');
  for (std::size_t i = 0; i < lines.size(); ++i) {
    const std::string_view line = text::trim(lines[i]);
    const bool heading = line.starts_with('[') && line.ends_with(']');
    if (line.empty() || line.starts_with('#') || heading) continue;
    const Origin origin{name_, i + 1};
    const std::size_t equals = line.find('=');
    if (equals == std::string_view::npos) throw InputError(origin, "expected 'key = value'");

    std::string value(text::trim(line.substr(equals + 1)));
    if (value.starts_with('"')) {
      value.erase(0, 1);
      for (std::size_t searched = 0; value.find('"', searched) == std::string::npos;) {
        if (++i == lines.size()) throw InputError(origin, "this quotation is never closed");
        searched = value.size();
        value.append("\n").append(lines[i]);
      }
      const std::string_view after =
          text::trim(std::string_view(value).substr(value.find('"') + 1));
      if (!after.empty() && !after.starts_with('#') && after != ";") {
        throw InputError(origin,
                         "unexpected " + text::quote(after) + " after the closing quotation mark");
      }
      value.erase(value.find('"'));
    } else {
      value = std::string(text::trim(std::string_view(value).substr(0, value.find('#'))));
    }
    const std::string key = text::lowercase(text::trim(line.substr(0, equals)));
    const auto [entry, added] = entries_.try_emplace(key, Snippet{value, origin});
    if (!added && entry->second.text != value) repeats_.emplace(key, origin);
  }
}

std::optional<Snippet> Config::find(const std::string& key) const {
  const auto found = entries_.find(key);
  if (const auto again = repeats_.find(key); again != repeats_.end()) {
    throw InputError(again->second,
                     fmt::format("the key {} is repeated; it first stands on line {}",
                                 text::quote(key), found->second.origin.line));
  }
  if (found == entries_.end() || text::trim(found->second.text).empty()) return std::nullopt;
  return found->second;
}

Snippet Config::require(const std::string& key, std::string_view hint) const {
  if (auto found = find(key)) return std::move(*found);
  throw InputError({name_}, fmt::format("there is no '{}'; {}", key, hint));
}

}  // namespace dodona::reach::detail::spaceex
