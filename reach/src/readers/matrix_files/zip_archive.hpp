#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include <dodona/core/error.hpp>

struct zip;

namespace dodona::reach::detail {

/// Reads through libzip. Its bytes must outlive it, and all damage throws InputError.
class ZipArchive {
public:
  ZipArchive(std::string_view bytes, Origin origin);

  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  /// Throws too if the member is larger than a file may be.
  [[nodiscard]] std::string unpack(const std::string& name) const;

private:
  Origin origin_;
  std::shared_ptr<zip> archive_;
  std::vector<std::string> names_;
};

}  // namespace dodona::reach::detail
