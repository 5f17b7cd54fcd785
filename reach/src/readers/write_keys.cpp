#include "write_keys.hpp"

#include <algorithm>
#include <cctype>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>
#include <dodona/text/write.hpp>

namespace dodona::reach::detail {
namespace {

/// In quotes, unless YAML reads it back the same without.
std::string scalar_text(std::string_view text) {
  const auto harmless = [](unsigned char c) {
    return std::isalnum(c) != 0 ||
           std::string_view("_.+-*/^()<>= ").find(static_cast<char>(c)) != std::string_view::npos;
  };
  const bool plain = !text.empty() && std::ranges::all_of(text, harmless) && text.back() != ' ' &&
                     std::string_view("*<>= ").find(text[0]) == std::string_view::npos &&
                     text != "-" && !text.starts_with("- ") && text::lowercase(text) != "null";
  return plain ? std::string(text) : text::json_string(text);
}

/// What follows `key`, or a dash of its list.
std::string entry_text(const Entry& entry, const std::string& key, const std::string& indent,
                       Arrays* arrays) {
  using Kind = Entry::Kind;
  if (entry.kind() == Kind::nothing) return "";
  if (entry.text().ends_with('\n') && (key == "equations" || key == "code")) {
    return " |\n" + indent + text::replace_all(text::trim(entry.text()), "\n", "\n" + indent);
  }
  if (entry.kind() == Kind::text) return " " + scalar_text(entry.text());
  if (entry.kind() == Kind::matrix) {
    if (arrays == nullptr)
      return write_matrix(entry.matrix(), indent, key == "initial" || key.ends_with("set"));
    const std::string file = fmt::format("{}-{}.npy", key, arrays->size());
    (*arrays)[file] = std::make_shared<const Sparse>(entry.matrix());
    return " " + file;
  }
  std::vector<std::string> parts;
  bool flat = entry.kind() == Kind::list && key != "equations" && key != "code";
  for (const Entry& item : entry.items()) {
    parts.emplace_back(text::trim(entry_text(item, key, indent + "  ", arrays)));
    flat = flat && item.kind() == Kind::text;
  }
  if (flat) return fmt::format(" [{}]", fmt::join(parts, ", "));
  std::string out;
  for (const std::string& part : parts) out += fmt::format("\n{}- {}", indent, part);
  for (const auto& [name, member] : entry.members()) {
    out += fmt::format("\n{}{}:{}", indent, scalar_text(name),
                       entry_text(member, name, indent + "  ", arrays));
  }
  return out.empty() ? " {}" : out;
}

}  // namespace

std::string write_matrix(const Sparse& values, std::string_view indent, bool by_rows) {
  constexpr Eigen::Index always_dense = 400;
  const bool sparse =
      !by_rows && values.size() > always_dense && 4 * values.nonZeros() < values.size();
  std::string out;
  if (sparse) {
    out = fmt::format("\n{0}rows: {1}\n{0}columns: {2}\n{0}entries:", indent, values.rows(),
                      values.cols());
  }
  for (Eigen::Index row = 0; row < values.rows(); ++row) {
    std::vector<double> dense(sparse ? 0 : static_cast<std::size_t>(values.cols()));
    for (Sparse::InnerIterator entry(values, row); entry; ++entry) {
      if (sparse)
        out += fmt::format("\n{}  - [{}, {}, {}]", indent, row + 1, entry.col() + 1, entry.value());
      if (!sparse) dense[static_cast<std::size_t>(entry.col())] = entry.value();
    }
    if (!sparse) out += fmt::format("\n{}- [{}]", indent, fmt::join(dense, ", "));
  }
  return out;
}

std::string write_keys(const Entry& keys, Arrays* arrays) {
  return entry_text(keys, "", "", arrays).substr(1) + '\n';
}

}  // namespace dodona::reach::detail
