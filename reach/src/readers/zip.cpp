#include "zip.hpp"

#include <utility>

#define ZLIB_CONST
#include <zlib.h>

#include <dodona/text/decode.hpp>

namespace dodona::reach::detail {

Zip::Zip(std::string_view bytes, Origin origin) : file_{bytes, std::move(origin)} {
  const std::size_t end = bytes.rfind("PK\5\6");
  if (end == std::string_view::npos) file_.damaged();
  std::uint64_t at = file_.whole(end + 16, 4);
  for (std::uint64_t left = file_.whole(end + 10, 2); left > 0; --left) {
    if (file_.slice(at, 4) != "PK\1\2") file_.damaged();
    const std::uint64_t name_length = file_.whole(at + 28, 2);
    const std::uint64_t header = file_.whole(at + 42, 4);
    const std::uint64_t data =
        header + 30 + file_.whole(header + 26, 2) + file_.whole(header + 28, 2);
    members_[std::string(file_.slice(at + 46, name_length))] = {
        file_.slice(data, file_.whole(at + 20, 4)), file_.whole(at + 24, 4),
        file_.whole(at + 16, 4), file_.whole(at + 10, 2) != 0};
    at += 46 + name_length + file_.whole(at + 30, 2) + file_.whole(at + 32, 2);
  }
}

std::string Zip::unpack(const Member& member) const {
  if (member.size > text::largest_file) {
    throw InputError(file_.origin, "holds an array past the limit of " +
                                       std::to_string(text::largest_file >> 20U) + " MB");
  }
  std::string content =
      member.deflated ? std::string(member.size, '\0') : std::string(member.packed);
  auto* const out = static_cast<Bytef*>(static_cast<void*>(content.data()));
  if (member.deflated) {
    z_stream stream{};
    stream.next_in = static_cast<const Bytef*>(static_cast<const void*>(member.packed.data()));
    stream.avail_in = static_cast<uInt>(member.packed.size());
    stream.next_out = out;
    stream.avail_out = static_cast<uInt>(content.size());
    if (inflateInit2(&stream, -MAX_WBITS) != Z_OK) file_.damaged();
    inflate(&stream, Z_FINISH);
    inflateEnd(&stream);
  }
  if (crc32_z(0, out, content.size()) != member.checksum) file_.damaged();
  return content;
}

}  // namespace dodona::reach::detail
