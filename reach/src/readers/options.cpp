#include "options.hpp"

#include <cmath>

#include <fmt/format.h>

#include <dodona/reach/limits.hpp>
#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>

#include "../description/described.hpp"
#include "yaml.hpp"

namespace dodona::reach::detail {
namespace {

void check_options(const ReadOptions& options) {
  if (options.dt && !(std::isfinite(*options.dt) && *options.dt > 0)) {
    throw InputError({option_named("dt")}, "must be a number above 0");
  }
  if (options.scale && !(std::isfinite(*options.scale) && *options.scale >= 0))
    throw InputError({option_named("scale")}, "must be a number of 0 or more");
  if (options.steps > limit::steps) {
    throw InputError({option_named("steps")},
                     fmt::format("is above the limit of {}", limit::steps));
  }
  if (options.epsilon && !(*options.epsilon > 0 && *options.epsilon < 1)) {
    throw InputError({option_named("epsilon")}, "must lie between 0 and 1, both excluded");
  }
}

/// What a model file would have for the text "3" or "[3, 4]".
Entry value_of_option(std::string_view given) {
  given = text::trim(given);
  if (!given.starts_with('[') || !given.ends_with(']')) return std::string(given);
  std::vector<Entry> ends;
  for (const std::string_view end : text::split(given.substr(1, given.size() - 2), ','))
    ends.push_back(value_of_option(text::replace_all(end, "[", "(")));
  return Entry::list(ends);
}

Entry key_of_option(const std::string& key, const std::string& text) {
  return Described::entry(Node::of(text, option_named(key)));
}

}  // namespace

Description overridden(Description description, const ReadOptions& options) {
  check_options(options);
  if (options.keys)
    description.override(Described::entry(parse_document(*options.keys, "keywords")), "keywords");
  Entry::Members keys;
  const auto add = [&](const std::string& key, const auto& given) {
    if (given) keys.emplace_back(key, key_of_option(key, fmt::format("{}", *given)));
  };
  add("dt", options.dt);
  add("steps", options.steps);
  add("epsilon", options.epsilon);
  add("scale", options.scale);
  add("unsafe", options.unsafe);
  add("spec", options.spec);
  if (options.jumps)
    keys.emplace_back("jumps", options.jumps == Jumps::crossing ? "crossing" : "sampled");
  description.override(Entry::map(keys), "the options");
  for (const auto& [name, given] : options.set)
    description.set_parameter(name, value_of_option(given));
  return description;
}

}  // namespace dodona::reach::detail
