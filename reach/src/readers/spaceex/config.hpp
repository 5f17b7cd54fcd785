#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

#include <dodona/core/error.hpp>

namespace dodona::reach::detail::spaceex {

/// Text still to be parsed, and where it stands.
struct Snippet {
  std::string text;
  Origin origin;
};

/// The `key = value` lines of a .cfg file.
class Config {
public:
  Config(std::string_view content, std::string name);

  /// Nothing if the key is missing or its value empty. Throws InputError if it has two values.
  [[nodiscard]] std::optional<Snippet> find(const std::string& key) const;
  /// Throws InputError with `hint` if the key is missing.
  [[nodiscard]] Snippet require(const std::string& key, std::string_view hint) const;

private:
  std::string name_;
  std::map<std::string, Snippet> entries_;
  std::map<std::string, Origin> repeats_;
};

}  // namespace dodona::reach::detail::spaceex
