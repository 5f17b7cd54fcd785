#include "gzip.hpp"

#include <array>
#include <bit>
#include <memory>
#include <new>

#define ZLIB_CONST
#include <zlib.h>

namespace dodona::text {

bool is_gzip(std::string_view bytes) {
  return bytes.starts_with("\x1f\x8b");
}

std::string gunzip(std::string_view bytes, std::size_t most_bytes, const Origin& origin) {
  constexpr int with_gzip_header = 16;
  z_stream stream{};
  if (inflateInit2(&stream, MAX_WBITS + with_gzip_header) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> ender(&stream, inflateEnd);
  stream.next_in = std::bit_cast<const Bytef*>(bytes.data());
  stream.avail_in = static_cast<uInt>(bytes.size());

  std::string plain;
  std::array<Bytef, 65536> block{};
  while (true) {
    stream.next_out = block.data();
    stream.avail_out = block.size();
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END)
      throw InputError(origin, "is a gzip file that is damaged or cut short");
    plain.append(block.data(), stream.next_out);
    if (plain.size() > most_bytes) {
      throw InputError(
          origin, "unpacks to more than the limit of " + std::to_string(most_bytes >> 20U) + " MB");
    }
    if (status != Z_STREAM_END) continue;
    // Several members may follow one another.
    if (!is_gzip(bytes.substr(bytes.size() - stream.avail_in))) return plain;
    inflateReset(&stream);
  }
}

}  // namespace dodona::text
