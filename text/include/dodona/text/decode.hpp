#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace dodona::text {

/// Text as UTF-8 with "\n" line ends, however it was saved: with or without a byte-order mark, in
/// UTF-8, UTF-16 or, failing those, Windows-1252, which includes ISO-8859-1.
std::string decode(std::string_view bytes);

/// Well-formed UTF-8, in which each byte that was not has been read as Windows-1252.
std::string repair(std::string_view bytes);

inline constexpr std::size_t largest_file = std::size_t{256} << 20U;

/// The contents of a file. Throws InputError if it cannot be read or is larger than `most_bytes`.
std::string read_bytes(const std::filesystem::path& path, std::size_t most_bytes = largest_file);
/// The same, unpacked if it is gzip, and decoded. Throws InputError too if it is not text.
std::string read_file(const std::filesystem::path& path, std::size_t most_bytes = largest_file);

/// `text` without surrounding white space.
std::string_view trim(std::string_view text);
/// In ASCII lower case, whatever the locale.
std::string lowercase(std::string_view text);
std::string replace_all(std::string_view text, std::string_view from, std::string_view to);
/// The pieces between `separator`s, empty ones included.
std::vector<std::string_view> split(std::string_view text, char separator);
/// The non-empty pieces between any of `separators`.
std::vector<std::string_view> fields(std::string_view text, std::string_view separators = " \t\n");

}  // namespace dodona::text
