#include <algorithm>
#include <charconv>
#include <cmath>

#include <dodona/request/settings.hpp>
#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>

namespace dodona::request {

std::string spelt(std::string message) {
  std::string opening = option_named("");
  opening.pop_back();
  for (std::size_t at = 0; (at = message.find(opening, at)) != std::string::npos;) {
    message.replace(at, opening.size(), "--");
    message.erase(std::min(message.find('`', at), message.size()), 1);
  }
  return message;
}

void Settings::require_known(const std::string& name) const {
  std::vector<std::string> known;
  for (const Setting& setting : all_) {
    if (setting.is_called(name)) return;
    known.push_back("--" + setting.name);
  }
  throw InputError("unknown option " + text::quote("--" + name) +
                   text::suggest("--" + name, known));
}

void Settings::set(const std::string& name, const std::optional<std::string>& value) {
  require_known(name);
  Setting& setting =
      *std::ranges::find_if(all_, [&](const Setting& one) { return one.is_called(name); });
  if (setting.type.empty() == value.has_value())
    throw InputError({option_named(name)}, value ? "takes no value" : "needs a value");
  setting.given.push_back(value.value_or(""));
  setting.take(value.value_or(""));
}

std::vector<std::string> Settings::values(const std::string& name) const {
  const auto found = std::ranges::find(all_, name, &Setting::name);
  return found == all_.end() ? std::vector<std::string>{} : found->given;
}

void Settings::value(const std::string& name, const std::string& type, const std::string& help,
                     std::function<void(const std::string&)> take) {
  const std::size_t comma = name.find(',');
  all_.push_back({name.substr(0, comma), comma == std::string::npos ? "" : name.substr(comma + 1),
                  type, help, group_, std::move(take)});
}

void Settings::flag(const std::string& name, const std::string& help,
                    const std::function<void()>& act) {
  value(name, "", help, [act](const std::string& /*none*/) { act(); });
}

void Settings::flag(const std::string& name, const std::string& help, bool& target, bool to) {
  flag(name, help, [&target, to] { target = to; });
}

void Settings::text(const std::string& name, const std::string& type, const std::string& help,
                    std::optional<std::string>& target) {
  value(name, type, help, [&target](const std::string& given) { target = text::decode(given); });
}

void Settings::file(const std::string& name, const std::string& help, Path& target,
                    const std::string& type) {
  value(name, type, help,
        [own = name.substr(0, name.find(',')), &target](const std::string& given) {
          if (given.empty()) throw InputError({option_named(own)}, "needs a file name");
          target = given;
        });
}

void Settings::number(const std::string& name, const std::string& type, const std::string& help,
                      std::optional<double>& target) {
  value(name, type, help, [name, &target](const std::string& given) {
    target = text::parse_number(given);
    if (!target || !std::isfinite(*target) || *target < 0) {
      throw InputError({option_named(name)},
                       text::quote(given) + " is not a number of 0 or more, with a decimal point");
    }
  });
}

void Settings::time(const std::string& name, const std::string& help,
                    std::optional<double>& target) {
  value(name, "TIME", help, [name, &target](const std::string& given) {
    target = text::parse_seconds(given);
    if (!target || !std::isfinite(*target) || *target < 0) {
      throw InputError({option_named(name)},
                       text::quote(given) +
                           " is not a number of 0 or more, with a decimal point "
                           "and perhaps a unit, as in 0.25 or 250ms");
    }
  });
}

std::uint64_t Settings::parse_count(const std::string& name, const std::string& text,
                                    std::uint64_t most) {
  const Origin origin{option_named(name)};
  std::uint64_t exact = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), exact);
  const auto parsed = error == std::errc{} && *end == '\0' ? exact : text::parse_count(text);
  if (!parsed) throw InputError(origin, text::quote(text) + " is not a whole number of 0 or more");
  if (*parsed > most) throw InputError(origin, "is above the limit of " + std::to_string(most));
  return *parsed;
}

std::string Settings::parse_choice(const std::string& name, const std::string& text,
                                   const std::vector<std::string>& names) {
  if (std::ranges::count(names, text::lowercase(text)) > 0) return text::lowercase(text);
  throw InputError({option_named(name)},
                   "cannot be " + text::quote(text) + text::suggest(text, names));
}

void Settings::require_with(const std::string& name, const std::string& needed) const {
  if (given(name) && !given(needed))
    throw InputError(option_named(name) + " requires " + option_named(needed));
}

void Settings::forbid_with(const std::string& name, const std::vector<std::string>& others) const {
  for (const std::string& other : others) {
    if (given(name) && given(other))
      throw InputError(option_named(name) + " excludes " + option_named(other));
  }
}

void Settings::ignore(const std::vector<std::string>& names, const std::string& because) {
  for (const std::string& name : names) {
    if (given(name)) warnings_.push_back(spelt(option_named(name) + " has no effect " + because));
  }
}

}  // namespace dodona::request
