#pragma once

#include <filesystem>
#include <functional>
#include <ostream>
#include <string>
#include <string_view>

namespace dodona::text {

/// Writes a file through a temporary one beside it, so that it holds either what it held before or
/// everything that `write` gave. Throws InputError if that fails.
void write_file(const std::filesystem::path& path, const std::function<void(std::ostream&)>& write);

/// Throws what write_file would if `path` is a folder or lies in none, so that long work need not
/// be lost to a mistyped name.
void require_writable(const std::filesystem::path& path);

/// `text` as a string literal of JSON, and so also of YAML. It is safe inside an HTML script too.
std::string json_string(std::string_view text);

/// `text` as a CSV cell that a spreadsheet shows and never evaluates.
std::string csv_text(std::string_view text);

}  // namespace dodona::text
