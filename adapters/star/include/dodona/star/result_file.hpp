#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <dodona/star/certificates.hpp>

namespace dodona::star {

struct SavedResult {
  Characterization result;
  std::optional<Certificates> certificates{};
  /// Signs that the file was changed after it was written. Only Damage::report leaves any.
  std::vector<std::string> damage{};
};

enum class Damage { refuse, report };

/// A result with its model, as versioned JSON that needs no other file.
std::string write_result(const Characterization& result,
                         const std::optional<Certificates>& certificates = {});
/// Throws InputError on a damaged file or a newer format.
SavedResult parse_result(std::string_view content, const std::string& source,
                         Damage damage = Damage::refuse);

/// Whether a file says that it is a saved result, sound or not.
bool is_result_file(const std::filesystem::path& path);

/// Writes atomically.
void save(const std::filesystem::path& path, const Characterization& result,
          const std::optional<Certificates>& certificates = {});
SavedResult load(const std::filesystem::path& path, Damage damage = Damage::refuse);

}  // namespace dodona::star
