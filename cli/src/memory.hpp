#pragma once

#include <cstddef>
#include <optional>

namespace dodona::cli {

/// Tells when the process nears the end of its memory. Where the system does not say, it never
/// does.
class MemoryGauge {
public:
  /// By default the limit leaves half of what the machine, its container or `ulimit -v` allows,
  /// since a table that grows doubles at once.
  explicit MemoryGauge(std::optional<std::size_t> megabytes);

  [[nodiscard]] bool exceeded() const;

private:
  double most_resident_;
  double most_mapped_;
};

}  // namespace dodona::cli
