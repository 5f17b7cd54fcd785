#include <algorithm>

#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>

#include "binary.hpp"
#include "matrix_files.hpp"
#include "zip_archive.hpp"

namespace dodona::reach::detail {
namespace {

constexpr std::string_view npy_magic = "\x93NUMPY";

/// One array in NumPy's .npy format.
class NumpyArray {
public:
  NumpyArray(std::string bytes, Origin origin)
      : bytes_(std::move(bytes)), origin_(std::move(origin)) {
    if (!bytes_.starts_with(npy_magic) || bytes_.size() < 12) fail("is not a NumPy array");
    const std::size_t length_bytes = bytes_[6] == 1 ? 2 : 4;
    start_ = 8 + length_bytes + file().whole(8, length_bytes);
    if (start_ > bytes_.size()) fail("is damaged");
    const std::string_view type = entry("'descr'", '\'', '\'');
    if (type.size() < 3) fail("is not an array of real numbers");
    const std::size_t width = text::parse_count(type.substr(2)).value_or(0);
    if (type[1] == 'f' && (width == 4 || width == 8))
      encoding_ = {Encoding::Kind::floating, width, type[0] == '>'};
    if ((type[1] == 'i' || type[1] == 'u' || type[1] == 'b') && width >= 1 && width <= 8)
      encoding_ = {type[1] == 'i' ? Encoding::Kind::with_sign : Encoding::Kind::without_sign, width,
                   type[0] == '>'};
    by_columns_ = text::trim(entry("'fortran_order'", ':', ',')) == "True";
    for (const std::string_view extent : text::fields(entry("'shape'", '(', ')'), ", L"))
      shape_.push_back(text::parse_count(extent).value_or(SIZE_MAX));
  }

  [[nodiscard]] const std::vector<std::size_t>& shape() const { return shape_; }
  /// For an array of one string.
  [[nodiscard]] std::string text() const {
    std::string letters = bytes_.substr(start_);
    std::erase(letters, '\0');
    return letters;
  }

  [[nodiscard]] double operator[](std::size_t i) const {
    return file().number(start_, i, encoding());
  }
  [[nodiscard]] std::size_t whole(std::size_t i) const {
    return file().index(start_, i, encoding());
  }

  /// An array of one dimension is a row.
  [[nodiscard]] Sparse matrix() const {
    if (shape_.size() > 2) fail("has more than two dimensions");
    const std::size_t rows = shape_.size() == 2 ? shape_[0] : 1;
    const std::size_t columns = shape_.empty() ? 1 : shape_.back();
    MatrixBuilder builder(rows, columns, origin_);
    const Binary data = file();
    for (std::size_t i = 0; i < rows * columns; ++i) {
      builder.add(by_columns_ ? i % rows : i / columns, by_columns_ ? i / rows : i % columns,
                  data.number(start_, i, encoding()), origin_);
    }
    return builder.finish();
  }

private:
  [[noreturn]] void fail(const std::string& cause) const { throw InputError(origin_, cause); }

  [[nodiscard]] Binary file() const { return {bytes_, origin_}; }

  [[nodiscard]] Encoding encoding() const {
    if (!encoding_) fail("is not an array of real numbers; save it as float64");
    return *encoding_;
  }

  /// The header is a Python dictionary. This is what follows `key` between `open` and `close`.
  [[nodiscard]] std::string_view entry(std::string_view key, char open, char close) const {
    const std::string_view header = std::string_view(bytes_).substr(0, start_);
    const std::size_t named = header.find(key);
    const std::size_t first =
        named == std::string_view::npos ? named : header.find(open, named + key.size());
    if (first == std::string_view::npos) fail("is damaged");
    return header.substr(first + 1, header.find(close, first + 1) - first - 1);
  }

  std::string bytes_;
  Origin origin_;
  std::size_t start_ = 0;
  std::optional<Encoding> encoding_;
  bool by_columns_ = false;
  std::vector<std::size_t> shape_;
};

/// The arrays of an .npz file.
class NumpyArchive {
public:
  NumpyArchive(std::string_view bytes, const std::string& source)
      : zip_(bytes, {source}), source_(source) {
    for (const std::string& member : zip_.names())
      names.push_back(member.substr(0, member.rfind(".npy")));
  }

  [[nodiscard]] bool has(const std::string& name) const {
    return std::ranges::count(zip_.names(), name + ".npy") > 0;
  }

  [[nodiscard]] NumpyArray operator[](const std::string& name) const {
    if (!has(name))
      throw MissingMatrix({source_},
                          "has no array " + text::quote(name) + text::suggest(name, names));
    return {zip_.unpack(name + ".npy"), {source_ + "#" + name}};
  }

  /// As scipy.sparse.save_npz writes one.
  [[nodiscard]] Sparse sparse_matrix() const {
    const Origin origin{source_};
    const std::string format = (*this)["format"].text();
    const NumpyArray shape = (*this)["shape"];
    const NumpyArray data = (*this)["data"];
    MatrixBuilder builder(shape.whole(0), shape.whole(1), origin);
    if (format != "coo" && format != "csr" && format != "csc")
      throw InputError(origin, "holds a sparse matrix in the format " + text::quote(format) +
                                   "; save its tocsr()");
    const NumpyArray major = (*this)[format == "coo" ? "row" : "indptr"];
    const NumpyArray minor = (*this)[format == "coo" ? "col" : "indices"];
    for (std::size_t i = 0, line = 0; !data.shape().empty() && i < data.shape()[0]; ++i) {
      while (format != "coo" && major.whole(line + 1) <= i) ++line;
      if (format == "coo") line = major.whole(i);
      builder.add(format == "csc" ? minor.whole(i) : line, format == "csc" ? line : minor.whole(i),
                  data[i], origin);
    }
    return builder.finish();
  }

  std::vector<std::string> names;

private:
  ZipArchive zip_;
  const std::string& source_;
};

}  // namespace

NamedMatrix parse_numpy(std::string_view bytes, const std::string& source, const std::string& name,
                        bool required) {
  if (!bytes.starts_with("PK")) return {NumpyArray(std::string(bytes), {source}).matrix()};
  const NumpyArchive archive(bytes, source);
  if (!required && archive.has("format") && archive.has("data")) return {archive.sparse_matrix()};
  NamedMatrix found{
      archive[!required && archive.names.size() == 1 ? archive.names[0] : name].matrix()};
  const auto rows = static_cast<std::size_t>(found.matrix.rows());
  for (const std::string descriptor : {"e", "E"}) {
    if (archive.has(descriptor) && archive[descriptor].shape() == std::vector{rows, rows})
      found.descriptor = descriptor;
  }
  return found;
}

}  // namespace dodona::reach::detail
