#include <cerrno>
#include <fstream>
#include <optional>
#include <sstream>
#include <system_error>

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <dodona/core/error.hpp>
#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>
#include <dodona/text/write.hpp>

namespace dodona::text {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void cannot_write(const fs::path& path, int error) {
  throw InputError({path.string()}, "cannot be written: " + std::generic_category().message(error));
}

void write_stream(const fs::path& into, const fs::path& shown,
                  const std::function<void(std::ostream&)>& write) {
  std::ofstream out(into, std::ios::binary);
  if (!out) cannot_write(shown, errno);
  out.imbue(std::locale::classic());
  write(out);
  out.close();
  if (!out) cannot_write(shown, errno);
}

void flush_to_disk(const fs::path& path) {
  const int file = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0) return;
  ::fsync(file);
  ::close(file);
}

/// Where a chain of links ends, even if there is nothing yet, or the open descriptor that it names.
struct Destination {
  explicit Destination(const fs::path& given) : path(fs::absolute(given)) {
    constexpr int most_links = 40;
    std::error_code ignored;
    for (int followed = 0;; ++followed) {
      if (followed == most_links) cannot_write(given, ELOOP);
      if (fs::equivalent(path.parent_path(), "/dev/fd", ignored))
        descriptor = parse_count(path.filename().string());
      if (descriptor || !fs::is_symlink(path, ignored)) return;
      path = path.parent_path() / fs::read_symlink(path);
    }
  }

  fs::path path;
  std::optional<std::size_t> descriptor;
};

/// Opening /dev/stdout anew would lose what a redirection with >> has there.
void write_descriptor(int descriptor, const fs::path& shown,
                      const std::function<void(std::ostream&)>& write) {
  std::ostringstream out;
  out.imbue(std::locale::classic());
  write(out);
  for (std::string_view left = out.view(); !left.empty();) {
    const ssize_t written = ::write(descriptor, left.data(), left.size());
    if (written < 0 && errno != EINTR) cannot_write(shown, errno);
    if (written > 0) left.remove_prefix(static_cast<std::size_t>(written));
  }
}

}  // namespace

void require_writable(const fs::path& path) {
  std::error_code ignored;
  if (fs::is_directory(path, ignored)) cannot_write(path, EISDIR);
  if (!fs::is_directory(Destination(path).path.parent_path(), ignored)) cannot_write(path, ENOENT);
}

void write_file(const fs::path& path, const std::function<void(std::ostream&)>& write) {
  require_writable(path);
  const auto [target, descriptor] = Destination(path);
  if (descriptor) return write_descriptor(static_cast<int>(*descriptor), path, write);
  std::error_code error;
  const fs::file_status old = fs::status(path, error);
  // A device or a pipe must not be replaced.
  if (fs::is_other(old)) return write_stream(path, path, write);

  const fs::path partial =
      target.parent_path() / fmt::format(".dodona-{}-{}.partial", ::getpid(), ::gettid());
  try {
    write_stream(partial, path, write);
    if (fs::exists(old)) fs::permissions(partial, old.permissions(), error);
    flush_to_disk(partial);
    fs::rename(partial, target, error);
    if (error) cannot_write(path, error.value());
  } catch (...) {
    fs::remove(partial, error);
    throw;
  }
}

std::string json_string(std::string_view text) {
  std::string quoted = "\"";
  for (std::size_t at = 0; at < text.size(); ++at) {
    const auto c = static_cast<unsigned char>(text[at]);
    const bool opens_tag =
        c == '<' && at + 1 < text.size() && text[at + 1] != '=' && text[at + 1] != ' ';
    if (c < ' ' || c == 0x7F || opens_tag) {
      quoted += fmt::format("\\u{:04x}", c);
    } else {
      if (c == '"' || c == '\\') quoted += '\\';
      quoted += text[at];
    }
  }
  return quoted + '"';
}

std::string csv_text(std::string_view text) {
  const bool formula = !text.empty() && std::string_view("=+-@\t\r").find(text[0]) != text.npos;
  if (!formula && text.find_first_of(",;\"\n\r") == text.npos) return std::string(text);
  return (formula ? "\"'" : "\"") + replace_all(text, "\"", "\"\"") + '"';
}

}  // namespace dodona::text
