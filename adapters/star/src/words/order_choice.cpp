#include <map>

#include <dodona/star/characterize.hpp>
#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>

namespace dodona::star {

OrderChoice parse_order(std::string_view text, std::uint64_t seed) {
  const std::string name = text::lowercase(text::trim(text));
  const std::map<std::string, OrderChoice> named{
      {"default", {}},
      {"middle-first", {dd::MiddleFirst{}}},
      {"random", {dd::RandomOrder{seed}}},
      {"reverse", {dd::ReverseOrder{}}},
      {"sift", {dd::DefaultOrder{}, OrderChoice::Then::sift}},
      {"best", {dd::DefaultOrder{}, OrderChoice::Then::best}}};
  if (const auto found = named.find(name); found != named.end()) return found->second;

  constexpr std::string_view with_count = "middle-first:";
  if (name.starts_with(with_count)) {
    const auto reversed = text::parse_count(name.substr(with_count.size()));
    if (!reversed) throw InputError("middle-first:N needs a whole number");
    return {dd::MiddleFirst{reversed}};
  }
  if (name.empty() || name.find_first_not_of("0123456789, []") != std::string::npos) {
    std::vector<std::string> names;
    names.reserve(named.size());
    for (const auto& entry : named) names.push_back(entry.first);
    throw InputError("unknown order " + text::quote(text) + text::suggest(name, names));
  }
  std::vector<std::size_t> listed;
  for (const std::string_view number : text::fields(name, ", []")) {
    listed.push_back(text::parse_count(number).value_or(0) - 1);
  }
  return {[listed](std::size_t count) {
    if (listed.size() == count) return dd::Order(listed);
    throw InputError("the order lists " + std::to_string(listed.size()) +
                     " variables, but there are " + std::to_string(count) + ", numbered from 1");
  }};
}

}  // namespace dodona::star
