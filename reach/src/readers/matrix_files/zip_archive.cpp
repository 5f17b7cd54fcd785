#include "zip_archive.hpp"

#include <array>

#include <zip.h>

#include <dodona/text/decode.hpp>

#include "shared_library.hpp"

namespace dodona::reach::detail {
namespace {

struct Libzip : SharedLibrary {
  Libzip() : SharedLibrary(DODONA_ZIP_SONAME, ".npz") {}

  DODONA_IMPORT(source, zip_source_buffer_create);
  DODONA_IMPORT(free_source, zip_source_free);
  DODONA_IMPORT(open, zip_open_from_source);
  DODONA_IMPORT(discard, zip_discard);
  DODONA_IMPORT(name, zip_get_name);
  DODONA_IMPORT(open_member, zip_fopen);
  DODONA_IMPORT(read, zip_fread);
  DODONA_IMPORT(close_member, zip_fclose);
};

const Libzip& libzip() {
  static const Libzip library;
  return library;
}

}  // namespace

ZipArchive::ZipArchive(std::string_view bytes, Origin origin) : origin_(std::move(origin)) {
  zip_source_t* source = libzip().source(bytes.data(), bytes.size(), 0, nullptr);
  archive_.reset(libzip().open(source, ZIP_RDONLY, nullptr), libzip().discard);
  if (!archive_) {
    libzip().free_source(source);
    throw InputError(origin_, "is damaged");
  }
  while (const char* name = libzip().name(archive_.get(), names_.size(), 0))
    names_.emplace_back(name);
}

std::string ZipArchive::unpack(const std::string& name) const {
  const std::unique_ptr<zip_file_t, decltype(&zip_fclose)> member(
      libzip().open_member(archive_.get(), name.c_str(), 0), libzip().close_member);
  std::string content;
  // The checksum is compared once the end has been read.
  for (std::array<char, 1U << 14U> block{}; content.size() <= text::largest_file;) {
    const zip_int64_t count = member ? libzip().read(member.get(), block.data(), block.size()) : -1;
    if (count < 0) throw InputError(origin_, "is damaged");
    if (count == 0) return content;
    content.append(block.data(), static_cast<std::size_t>(count));
  }
  throw InputError(origin_, "holds an array past the limit of " +
                                std::to_string(text::largest_file >> 20U) + " MB");
}

}  // namespace dodona::reach::detail
