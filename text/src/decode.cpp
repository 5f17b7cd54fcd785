#include <algorithm>
#include <array>
#include <cerrno>
#include <fstream>
#include <system_error>

#include <dodona/core/error.hpp>
#include <dodona/text/decode.hpp>

#include "gzip.hpp"

namespace dodona::text {
namespace {

char32_t byte_at(std::string_view bytes, std::size_t at) {
  return static_cast<unsigned char>(bytes[at]);
}

void append_utf8(std::string& out, char32_t code) {
  if (code < 0x80) return out.push_back(static_cast<char>(code));
  const unsigned trailing = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  out.push_back(static_cast<char>(0xFF80U >> trailing | code >> (6 * trailing)));
  for (unsigned left = trailing; left-- > 0;) {
    out.push_back(static_cast<char>(0x80U | (code >> (6 * left) & 0x3FU)));
  }
}

/// The length of the well-formed UTF-8 character that `bytes` begins with, or 0.
std::size_t utf8_length(std::string_view bytes) {
  const char32_t lead = byte_at(bytes, 0);
  if (lead < 0x80) return 1;
  const std::size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (lead < 0xC2 || lead > 0xF4 || bytes.size() < length) return 0;
  char32_t code = lead & (0x7FU >> length);
  for (std::size_t at = 1; at < length; ++at) {
    if ((byte_at(bytes, at) & 0xC0U) != 0x80) return 0;
    code = code << 6U | (byte_at(bytes, at) & 0x3FU);
  }
  const bool shortest = code >= std::array<char32_t, 3>{0x80, 0x800, 0x10000}.at(length - 2);
  return shortest && code <= 0x10FFFF && (code & ~0x7FFU) != 0xD800 ? length : 0;
}

std::string from_utf16(std::string_view bytes, bool big_endian) {
  const auto unit = [&](std::size_t at) -> char32_t {
    return byte_at(bytes, big_endian ? at : at + 1) << 8U |
           byte_at(bytes, big_endian ? at + 1 : at);
  };
  std::string out;
  for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
    char32_t code = unit(at);
    if ((code & 0xFC00U) == 0xD800 && at + 3 < bytes.size() && (unit(at + 2) & 0xFC00U) == 0xDC00) {
      at += 2;
      code = 0x10000 + ((code & 0x3FFU) << 10U | (unit(at) & 0x3FFU));
    }
    append_utf8(out, (code & ~0x7FFU) == 0xD800 ? U'\uFFFD' : code);
  }
  return out;
}

char32_t from_windows_1252(char32_t byte) {
  constexpr std::u32string_view from_0x80 =
      U"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
  static_assert(from_0x80.size() == 0x20);
  return byte < 0xA0 ? from_0x80[byte - 0x80] : byte;
}

std::string to_utf8(std::string_view bytes) {
  // Without a mark, UTF-16 shows in the zero half of its first, nearly always ASCII, character.
  if (bytes.size() >= 2) {
    if (bytes.starts_with("\xFF\xFE") || bytes[1] == '\0') return from_utf16(bytes, false);
    if (bytes.starts_with("\xFE\xFF") || bytes[0] == '\0') return from_utf16(bytes, true);
  }
  return repair(bytes);
}

}  // namespace

std::string repair(std::string_view bytes) {
  std::string out;
  out.reserve(bytes.size());
  std::size_t copied = 0;
  for (std::size_t at = 0; at < bytes.size();) {
    if (const std::size_t length = utf8_length(bytes.substr(at))) {
      at += length;
      continue;
    }
    out.append(bytes.substr(copied, at - copied));
    append_utf8(out, from_windows_1252(byte_at(bytes, at)));
    copied = ++at;
  }
  return out.append(bytes.substr(copied));
}

std::string decode(std::string_view bytes) {
  constexpr char dos_end_of_file = '\x1A';
  std::string text = replace_all(to_utf8(bytes), "\uFEFF", "");
  if (text.find('\r') != std::string::npos) {
    text = replace_all(replace_all(replace_all(text, "\r\r\n", "\n"), "\r\n", "\n"), "\r", "\n");
  }
  if (text.ends_with(dos_end_of_file)) text.pop_back();
  return text;
}

std::string read_bytes(const std::filesystem::path& path, std::size_t most_bytes) {
  const Origin origin{path.string()};
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored))
    throw InputError(origin, "is a folder, not a file");
  std::ifstream in(path, std::ios::binary);
  if (!in) throw InputError(origin, "cannot be read: " + std::generic_category().message(errno));

  // A pipe has no size to ask for, so the limit is also kept while reading.
  const std::uintmax_t size = std::filesystem::file_size(path, ignored);
  bool too_large = !ignored && size > most_bytes;
  std::string bytes;
  std::array<char, 16384> block{};
  while (in && !too_large) {
    in.read(block.data(), block.size());
    bytes.append(block.data(), static_cast<std::size_t>(in.gcount()));
    too_large = bytes.size() > most_bytes;
  }
  if (too_large) {
    throw InputError(origin,
                     "is larger than the limit of " + std::to_string(most_bytes >> 20U) + " MB");
  }
  return bytes;
}

std::string read_file(const std::filesystem::path& path, std::size_t most_bytes) {
  std::string bytes = read_bytes(path, most_bytes);
  if (is_gzip(bytes)) bytes = gunzip(bytes, most_bytes, {path.string()});
  std::string text = decode(bytes);
  if (text.find('\0') != std::string::npos) {
    throw InputError({path.string()}, "is not text in UTF-8, UTF-16 or Windows-1252");
  }
  return text;
}

std::string_view trim(std::string_view text) {
  constexpr std::string_view space = " \t\n\r";
  const std::size_t first = text.find_first_not_of(space);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(space) + 1 - first);
}

std::string lowercase(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

std::string replace_all(std::string_view text, std::string_view from, std::string_view to) {
  std::string out;
  for (std::size_t at = text.find(from); at != std::string_view::npos; at = text.find(from)) {
    out.append(text.substr(0, at)).append(to);
    text.remove_prefix(at + from.size());
  }
  return out.append(text);
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> pieces;
  for (std::size_t at = text.find(separator); at != text.npos; at = text.find(separator)) {
    pieces.push_back(text.substr(0, at));
    text.remove_prefix(at + 1);
  }
  pieces.push_back(text);
  return pieces;
}

std::vector<std::string_view> fields(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> pieces;
  for (std::size_t at = text.find_first_not_of(separators); at != text.npos;) {
    const std::size_t end = text.find_first_of(separators, at);
    pieces.push_back(text.substr(at, end - at));
    at = text.find_first_not_of(separators, end);
  }
  return pieces;
}

}  // namespace dodona::text
