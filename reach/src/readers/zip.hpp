#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>

#include "binary.hpp"

namespace dodona::reach::detail {

/// A ZIP archive whose members are stored or deflated, as in an .npz file. Its bytes must outlive
/// it.
class Zip {
public:
  struct Member {
    std::string_view packed;
    std::uint64_t size = 0;
    std::uint64_t checksum = 0;
    bool deflated = false;
  };

  /// Throws InputError if the archive is damaged.
  Zip(std::string_view bytes, Origin origin);

  [[nodiscard]] const std::map<std::string, Member>& members() const { return members_; }
  /// Throws InputError if the member is damaged, or larger than a file may be.
  [[nodiscard]] std::string unpack(const Member& member) const;

private:
  Binary file_;
  std::map<std::string, Member> members_;
};

}  // namespace dodona::reach::detail
