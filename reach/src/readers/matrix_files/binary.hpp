#pragma once

#include <bit>
#include <cstdint>
#include <string_view>

#include <dodona/core/error.hpp>

namespace dodona::reach::detail {

/// How a binary file holds one number.
struct Encoding {
  enum class Kind { floating, with_sign, without_sign };
  Kind kind = Kind::without_sign;
  std::size_t width = 1;  ///< In bytes: up to 8, and 4 or 8 if floating.
  bool big_endian = false;
};

/// The bytes of a file. Reading past their end throws InputError.
struct Binary {
  std::string_view bytes;
  Origin origin;

  [[noreturn]] void damaged() const { throw InputError(origin, "is damaged"); }

  [[nodiscard]] std::string_view slice(std::uint64_t at, std::uint64_t length) const {
    if (at > bytes.size() || length > bytes.size() - at) damaged();
    return bytes.substr(at, length);
  }

  [[nodiscard]] std::uint64_t whole(std::uint64_t at, std::size_t width,
                                    bool big_endian = false) const {
    const std::string_view digits = slice(at, width);
    std::uint64_t value = 0;
    for (std::size_t i = 0; i < width; ++i)
      value = value << 8U | static_cast<unsigned char>(digits[big_endian ? i : width - 1 - i]);
    return value;
  }

  /// Number `i` of those that begin at `start`.
  [[nodiscard]] double number(std::uint64_t start, std::uint64_t i, Encoding as) const {
    const std::uint64_t bits = whole(start + i * as.width, as.width, as.big_endian);
    if (as.kind == Encoding::Kind::without_sign) return static_cast<double>(bits);
    if (as.kind == Encoding::Kind::floating)
      return as.width == 8 ? std::bit_cast<double>(bits)
                           : std::bit_cast<float>(static_cast<std::uint32_t>(bits));
    const std::size_t spare = 64 - 8 * as.width;
    return static_cast<double>(static_cast<std::int64_t>(bits << spare) >> spare);
  }

  /// A number that counts or indexes.
  [[nodiscard]] std::size_t index(std::uint64_t start, std::uint64_t i, Encoding as) const {
    const double value = number(start, i, as);
    if (!(value >= 0 && value < 0x1p40)) damaged();
    return static_cast<std::size_t>(value);
  }
};

}  // namespace dodona::reach::detail
