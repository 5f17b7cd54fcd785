#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>

namespace dodona {

/// Where a piece of input came from: a file or a flag, and a line when there is one.
struct Origin {
  std::string source;
  std::size_t line = 0;

  /// `message`, prefixed as in "pump.yaml:7: ".
  [[nodiscard]] std::string locate(const std::string& message) const {
    if (source.empty()) return message;
    return source + (line == 0 ? "" : ":" + std::to_string(line)) + ": " + message;
  }
};

/// How a message names an option, such as "dt". A front end may put its own spelling in its place.
inline std::string option_named(const std::string& name) {
  return "the option `" + name + "`";
}

/// A fault in what the user supplied. The message gives the place and the cause.
class InputError : public std::runtime_error {
public:
  explicit InputError(const std::string& message) : std::runtime_error(message) {}
  InputError(const Origin& origin, const std::string& message)
      : std::runtime_error(origin.locate(message)) {}
};

}  // namespace dodona
