#pragma once

#include <string>

#include <dodona/reach/model.hpp>

namespace dodona::reach::detail {

/// A model before its numbers are worked out.
class Source {
public:
  Source() = default;
  virtual ~Source() = default;
  Source(const Source&) = delete;
  Source& operator=(const Source&) = delete;

  /// As YAML that needs no other file and no option.
  [[nodiscard]] virtual std::string text() const = 0;
};

}  // namespace dodona::reach::detail
